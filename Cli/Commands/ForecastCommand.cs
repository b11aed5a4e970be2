using System.CommandLine;
using Almanac.Cli.Options;
using Almanac.Cli.Output;
using Almanac.Cli.Reports;

namespace Almanac.Cli.Commands;

internal sealed class ForecastCommand() : AlmanacCommand(
    "forecast",
    "Read a file, search for its best model, and print the leaderboard and the forecast.",
    "load.csv --horizon 24 --out forecast.csv",
    [ReadingOptions.File, .. SearchOptions.All, .. ReadingOptions.All, ReadingOptions.Future, UploadCommand.DatasetName,
        PredictCommand.Out, Report])
{
    private static readonly Option<string> Report =
        OptionKinds.Text("--report", "FILE", "Write the results and their charts as one .html page that needs nothing else.");

    protected override bool Trains(ParseResult given) => true;

    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var settings = SearchOptions.Read(given);
        string?[] inputs = [given.GetValue(ReadingOptions.File), given.GetValue(ReadingOptions.Future)];
        var file = ForecastFile.Prepare(given.GetValue(PredictCommand.Out), inputs);
        var report = ReportFile.Prepare(given.GetValue(Report), [.. inputs, file?.Path]);
        var started = await client.StartSearchAsync(ReadingOptions.Source(given), UploadCommand.Read(given), settings, cancellationToken);
        var board = await SearchCommand.Follow(client, started, screen, cancellationToken);
        var query = new ForecastQuery { Search = board.Search, History = screen.Json ? 0 : ForecastView.HistoryRows };
        var forecast = await client.PredictAsync(board.Dataset, query, cancellationToken: cancellationToken);
        file?.Write(forecast.Points);
        screen.Show((ResultDocument.Of(board) with { Notes = [.. started.File!.Notes, .. board.Notes] }).With(forecast), () =>
        {
            LeaderboardView.Write(screen, board);
            screen.Line();
            ForecastView.Write(screen, forecast, file?.Path);
        });
        if (report is not null)
        {
            report.Write(await ReportFacts.Gather(client, started.File!, board, forecast, cancellationToken));
            screen.Note($"The report is in {report.Path}.");
        }
    }
}
