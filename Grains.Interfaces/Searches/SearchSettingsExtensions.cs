using Almanac.Series.Evaluation;

namespace Almanac.Grains.Searches;

internal static class SearchSettingsExtensions
{
    public static Protocol ToProtocol(this SearchSettings settings, Fill datasetFill) =>
        new(new Horizon(settings.Horizon, settings.LastStepOnly))
        {
            Split = settings.Split,
            SplitColumn = settings.SplitColumn,
            WarmUp = settings.WarmUp ?? (settings.SplitColumn is null ? 1 : LongestWindow(settings)),
            Stride = settings.Stride,
            Fill = settings.Fill ?? datasetFill,
            Metric = settings.Metric,
            ScoreScale = settings.ScoreScale,
            AllowsNegative = settings.AllowNegative,
        };

    private static int LongestWindow(SearchSettings settings) => settings.Set
        .Where(axis => axis.Key.Split('.')[^1].Equals("window", StringComparison.OrdinalIgnoreCase))
        .SelectMany(axis => axis.Value, (_, value) => int.TryParse(value.ToString().Split("..")[^1], out var rows) ? rows : 1)
        .Append(1)
        .Max();
}
