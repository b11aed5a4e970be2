using System.Diagnostics;
using Almanac.Grains.Searches;
using Almanac.Series.Evaluation;
using Almanac.Series.Reading;

namespace Almanac.Benchmarks.Automatic;

/// <summary>A file, and the options with which a user asks for its forecast.</summary>
internal sealed record Case(string Name, DataSource Source, ReadOptions Read, SearchSettings Settings)
{
    public DataSource? Future { get; init; }

    /// <summary>Whether the served forecast is wanted, besides the leaderboard.</summary>
    public bool Predicts { get; init; }

    private UploadOptions Upload => new() { Read = Read with { Horizon = Settings.Horizon }, Future = Future, Replace = true };

    /// <summary>This case without the rows from its test part on, for work that must not see them.</summary>
    /// <param name="split">For the rows that are left, if the case's own split names times or rows.</param>
    public Case BeforeTest(string? split = null)
    {
        var table = TableReader.Read(Source, Upload.Read, Future).Table;
        var test = new Problem(table, Settings.ToProtocol(Read.Fill)).Splits.Min(rows => rows.Test);
        var known = table.Schema.Columns.Where(column => column.Role == ColumnRole.Known).Select(column => column.Name);
        return this with
        {
            Read = Read with { Until = $"{test}", Known = [.. known] },
            Settings = Settings with { Split = split ?? Settings.Split },
            Future = null,
        };
    }

    /// <summary>Searches with all slots, and from the start even after an interruption, so that the time is that of one run.</summary>
    public async Task<Outcome> Search(IAlmanacClient client, string dataset, TimeSpan budget)
    {
        var clock = Stopwatch.StartNew();
        await client.UploadAsync(Source, Upload with { Name = dataset });
        var search = await client.SearchAsync(dataset, Settings with { Budget = budget });
        var board = await client.GetLeaderboardAsync(dataset, new() { Search = search.Id, Limit = LeaderboardQuery.MaxLimit });
        var forecast = Predicts && search.Best is not null ? await client.PredictAsync(dataset, new() { Search = search.Id }) : null;
        return new Outcome(search, board.Rows, forecast?.Points, clock.Elapsed.TotalSeconds);
    }
}
