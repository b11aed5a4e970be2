using System.Globalization;
using Almanac.Grains.Datasets;
using Almanac.Series;
using Almanac.Series.Tables;

namespace Almanac.Grains.Forecasts;

/// <summary>Gathers the rows that a query forecasts from: the newest, those up to an earlier origin, or a window that came along.</summary>
internal static class QueryRows
{
    private const int GroupsAtOnce = 256;

    /// <summary>Of some groups, in their order. At an earlier origin, a group that had not begun is null.</summary>
    /// <param name="ahead">The rows of known covariates that are wanted after an earlier origin.</param>
    public static async Task<List<SeriesGroup?>> Stored(
        IGrainFactory grains, DatasetRecord dataset, IEnumerable<int> positions, int rows, string? origin = null, int ahead = 0)
    {
        var (groups, cut) = (new List<SeriesGroup?>(), origin is null ? null : CutAt(origin, dataset));
        foreach (var some in positions.Select(position => grains.SeriesGroup(dataset.Name, position)).Chunk(GroupsAtOnce))
        {
            var packed = await Task.WhenAll(some.Select(async group =>
                cut is null ? await group.Newest(dataset, rows) : await group.AsOf(dataset, cut, rows, ahead)));
            groups.AddRange(packed.Select(bytes => bytes is null ? null : TableFormat.ReadGroup(bytes)));
        }

        return groups;
    }

    /// <summary>The window's groups that are wanted, or all.</summary>
    public static Table Sent(byte[] packed, IReadOnlyList<string> wanted)
    {
        var window = TableFormat.ReadTable(packed);
        var ids = window.Groups.Select(group => group.Id).OfType<string>().ToHashSet();
        if (wanted.FirstOrDefault(id => !ids.Contains(id)) is { } unknown)
        {
            throw new NotFoundException(Names.Unknown("group", unknown, ids));
        }

        window = window with { Groups = [.. window.Groups.Where(group => wanted.Count == 0 || wanted.Contains(group.Id))] };
        return window.Groups.FirstOrDefault(group => group.HistoryLength(window.Schema.Targets) == 0) is { } empty
            ? throw new InputException($"The window has no target values{(empty.Id is null ? "" : $" for group '{empty.Id}'")}.")
            : window;
    }

    private static Cut CutAt(string origin, DatasetRecord dataset)
    {
        if (long.TryParse(origin, NumberStyles.None, CultureInfo.InvariantCulture, out var row))
        {
            return new Cut(row, IsRow: true);
        }

        var grid = dataset.Schema.Grid;
        return Timestamp.TryParse(origin, out var time)
            ? new Cut(grid.IndexOf(grid.Clock.Read(time)) ?? grid.IndexAtOrAfter(time) - 1, IsRow: false)
            : throw new InputException($"The origin is '{origin}'; it must be a time such as 2014-01-01T23:00, or a row number from 0.");
    }
}
