using Almanac.Series.Evaluation;

namespace Almanac.Series.Windows;

/// <summary>
/// How many features of each sort a row has, in their order. The labels lie together, and so do the known features.
/// </summary>
internal readonly record struct FeatureLayout(int Targets, int PastNumbers, int PastLabels, int KnownLabels, int KnownNumbers)
{
    /// <summary>How many of the known numbers, the last ones, are the calendar's.</summary>
    public int Calendar { get; private init; }

    public int Labels => PastLabels + KnownLabels;

    public int Known => KnownLabels + KnownNumbers;

    public int Count => Targets + PastNumbers + PastLabels + Known;

    /// <summary>The best guess before the rows are read: every column a number.</summary>
    public static FeatureLayout Guess(ProblemShape shape) =>
        new(shape.Targets, shape.PastCovariates, 0, 0, shape.KnownCovariates);

    public FeatureLayout With(CalendarFeatures calendar) =>
        this with { KnownNumbers = KnownNumbers + calendar.Count, Calendar = calendar.Count };
}
