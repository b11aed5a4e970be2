using System.CommandLine;
using Almanac.Cli.Options;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

internal sealed class ForecastCommand() : AlmanacCommand(
    "forecast",
    "Read a file, search for its best model, and print the leaderboard and the forecast.",
    "load.csv --horizon 24 --out forecast.csv",
    [ReadingOptions.File, .. SearchOptions.All, .. ReadingOptions.All, ReadingOptions.Future, UploadCommand.DatasetName,
        PredictCommand.Out])
{
    protected override bool Trains(ParseResult given) => true;

    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var settings = SearchOptions.Read(given);
        var file = ForecastFile.Prepare(
            given.GetValue(PredictCommand.Out), given.GetValue(ReadingOptions.File), given.GetValue(ReadingOptions.Future));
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
    }
}
