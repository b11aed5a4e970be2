namespace Almanac.Series.Windows;

/// <summary>The features of a row: the targets, then those of past covariates, then those of known ones.</summary>
internal readonly record struct FeatureLayout(int Targets, int Past, int Known)
{
    public int Count => Targets + Past + Known;
}
