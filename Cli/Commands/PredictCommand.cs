using System.CommandLine;
using Almanac.Cli.Options;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

internal sealed class PredictCommand() : AlmanacCommand(
    "predict",
    "Forecast from a dataset's newest rows, with its best model.",
    "load --series north --out forecast.csv",
    [Dataset, .. ModelAndGroups, Targets, SearchOptions.Levels, ReadingOptions.Future, Out])
{
    public static readonly Option<string> Out =
        OptionKinds.Text("--out", "FILE", "Write the forecast to this .csv, .json or .parquet file.");

    private static readonly Option<int?> Horizon =
        OptionKinds.Whole("--horizon", "Steps to forecast. Default: as in the newest search.", least: 1);
    private static readonly Option<string> Search = OptionKinds.Text("--search", "ID", "Use this search's best model.");
    private static readonly Option<string[]> Groups = OptionKinds.List("--groups", "Forecast just these groups.");
    private static readonly Option<string[]> Targets = OptionKinds.List("--series", "Forecast just these targets.");

    public static Option[] ModelAndGroups => [Horizon, Search, Groups];

    public static ForecastQuery Query(ParseResult given) =>
        new() { Horizon = given.GetValue(Horizon), Search = given.GetValue(Search), Groups = given.GetValue(Groups) ?? [] };

    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var file = ForecastFile.Prepare(given.GetValue(Out), given.GetValue(ReadingOptions.Future));
        var query = Query(given) with
        {
            Series = given.GetValue(Targets) ?? [],
            Levels = SearchOptions.ReadLevels(given),
            History = screen.Json ? 0 : ForecastView.HistoryRows,
        };
        var forecast =
            await client.PredictAsync(given.GetRequiredValue(Dataset), query, ReadingOptions.FutureSource(given), cancellationToken);
        file?.Write(forecast.Points);
        screen.Show(
            new ResultDocument(forecast.Dataset, forecast.Model.Search) { Best = forecast.Model }.With(forecast),
            () => ForecastView.Write(screen, forecast, file?.Path));
    }
}
