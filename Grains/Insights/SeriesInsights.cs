using System.Globalization;
using Almanac.Grains.Datasets;
using Almanac.Grains.Forecasts;
using Almanac.Grains.Storage;
using Almanac.Series.Insights;
using Almanac.Series.Tables;
using Almanac.Series.Time;

namespace Almanac.Grains.Insights;

/// <summary>A dataset's groups, and the history and seasons of one series.</summary>
internal sealed class SeriesInsights(DatasetViews views, IDatasetStore datasets, Study study, Admission admission)
{
    public async Task<GroupList> Groups(string name, GroupQuery query)
    {
        if (query.Offset < 0 || query.Limit is < 1 or > GroupQuery.MaxLimit)
        {
            throw new InputException($"The offset of a list of groups must be 0 or more, and its limit from 1 to {GroupQuery.MaxLimit}.");
        }

        var dataset = (await views.Current(name)).Dataset;
        var all = await study.Remember(dataset.Stamp, () => datasets.ReadExtents(name), extents => 128L * extents.Length);
        var found = Array.FindAll(all, group => (group.Id ?? "").Contains(query.Containing ?? "", StringComparison.OrdinalIgnoreCase));
        var grid = dataset.Schema.Grid;
        var page = found.Skip(query.Offset).Take(query.Limit).Select(group =>
            new GroupInfo(group.Id, group.HistoryEnd - group.Start, grid.TimeAt(group.Start), grid.TimeAt(group.HistoryEnd - 1)));
        return new GroupList([.. page], found.Length);
    }

    public Task<SeriesHistory> History(string name, SeriesQuery query) => query.Points is < Thinning.FewestRows or > SeriesQuery.MaxPoints
        ? throw new InputException($"A history's points must be from {Thinning.FewestRows} to {SeriesQuery.MaxPoints:N0}.")
        : Look(name, query, (dataset, group, series, values) =>
        {
            var points = Thinning.Rows(values, query.Points).Select(i => new HistoryPoint(
                values.Offset + i,
                dataset.Schema.Grid.TimeAt(group.Start + values.Offset + i),
                double.IsNaN(values[i]) ? null : values[i]));
            return new SeriesHistory(name, dataset.Version, group.Id, series, values.Count, [.. points]);
        });

    public Task<SeriesSeasons> Seasons(string name, SeriesQuery query) => Look(name, query, (dataset, group, series, values) =>
    {
        var (rows, periods, autocorrelation, spectrum) = Rhythm.Of(values, dataset.Schema.Grid);
        return new SeriesSeasons(name, dataset.Version, group.Id, series, rows, periods, autocorrelation, spectrum);
    });

    private static long? RowOf(string? text, string end, SeriesGroup group, TimeGrid grid) =>
        text is null ? null
        : long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var row) ? row
        : Timestamp.TryParse(text, out var time) ? grid.IndexAtOrAfter(time) - group.Start
        : throw new InputException($"'{end}' is '{text}'; it must be a time such as 2014-01-01T23:00, or a row number from 0.");

    private async Task<T> Look<T>(string name, SeriesQuery query, Func<DatasetRecord, SeriesGroup, string, ArraySegment<double>, T> at)
    {
        var view = await views.Current(name);
        var (dataset, schema, position) = (view.Dataset, view.Dataset.Schema, await view.Group(query.Group));
        var column = schema.Column(query.Series, Enumerable.Range(0, schema.Columns.Count));
        return await admission.Run(async () =>
        {
            var group = await study.Group(dataset, position);
            var length = schema.Columns[column].Role == ColumnRole.Known ? group.Length : group.HistoryLength(schema.Targets);
            var first = (int)Math.Clamp(RowOf(query.From, "from", group, schema.Grid) ?? 0, 0, length);
            var end = (int)Math.Clamp(RowOf(query.Until, "until", group, schema.Grid) ?? length, first, length);
            return at(dataset, group, schema.Columns[column].Name, new(group.Columns[column], first, end - first));
        });
    }
}
