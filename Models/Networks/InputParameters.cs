using Almanac.Series.Seasons;
using Almanac.Series.Windows;
using Almanac.Tuning;

namespace Almanac.Models.Networks;

/// <summary>The parameters that shape what any network reads.</summary>
internal static class InputParameters
{
    public static FlagParameter Calendar { get; } =
        new("calendar", "Whether each row's place in the day, week, year and other periods is a known covariate") { Default = false };

    /// <summary>Its choices are in the order of <see cref="Normalisation"/>.</summary>
    public static ChoiceParameter Normalise { get; } = new(
        "normalise", "What is taken out of a target's window, and put back in its forecast", ["none", "last", "mean", "mean-deviation"])
    { Default = "none" };

    public static RealParameter Padding { get; } =
        new("padding", "The largest share of a window that may lie before its group's first row", 0, 1) { Default = 0 };

    public static IReadOnlyList<Parameter> All { get; } = [Calendar, Normalise, Padding];

    public static Normalisation NormalisationOf(Configuration configuration) =>
        (Normalisation)Normalise.Choices.ToList().IndexOf(configuration[Normalise]);

    /// <summary>From the layout of a table's columns to that of the rows that a network reads.</summary>
    public static FeatureLayout Extend(FeatureLayout columns, IReadOnlyList<Cycle> cycles, Configuration configuration) =>
        configuration[Calendar] ? columns.With(new CalendarFeatures(cycles)) : columns;
}
