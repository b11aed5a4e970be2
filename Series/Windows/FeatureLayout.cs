using Almanac.Series.Evaluation;

namespace Almanac.Series.Windows;

/// <summary>The features of a row: the targets, then those of past covariates, then those of known ones.</summary>
internal readonly record struct FeatureLayout(int Targets, int Past, int Known)
{
    public int Count => Targets + Past + Known;

    /// <summary>What is known before the rows are read: a feature a column, though a category may have more.</summary>
    public static FeatureLayout Least(ProblemShape shape) => new(shape.Targets, shape.PastCovariates, shape.KnownCovariates);
}
