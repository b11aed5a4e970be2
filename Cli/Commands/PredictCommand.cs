using System.CommandLine;
using Almanac.Cli.Options;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

internal sealed class PredictCommand() : AlmanacCommand(
    "predict",
    "Forecast from a dataset's newest rows, with its best model.",
    "load --series north --out forecast.csv",
    [Dataset, .. ModelOptions.All, Groups, Targets, Origin, Window, SearchOptions.Levels, ReadingOptions.Future, Preview, Out])
{
    public static readonly Option<string> Out =
        OptionKinds.Text("--out", "FILE", "Write the forecast to this .csv, .tsv, .json, .jsonl or .parquet file.");

    private static readonly Option<string> Origin =
        OptionKinds.Text("--origin", "X", "Forecast as from this earlier row: a time, or a row number from 0.");
    private static readonly Option<string> Window = OptionKinds.Text("--window", "FILE", "Forecast from these rows, without storing them.");
    private static readonly Option<string[]> Groups = OptionKinds.List("--groups", "Forecast just these groups.");
    private static readonly Option<string[]> Targets = OptionKinds.List("--series", "Forecast just these targets.");
    private static readonly Option<bool> Preview = OptionKinds.Flag("--preview", "Leave this forecast out of the live errors.");

    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var file = ForecastFile.Prepare(given.GetValue(Out), given.GetValue(ReadingOptions.Future), given.GetValue(Window));
        var query = ModelOptions.Query(given) with
        {
            Groups = given.GetValue(Groups) ?? [],
            Series = given.GetValue(Targets) ?? [],
            Origin = given.GetValue(Origin),
            Levels = SearchOptions.ReadLevels(given),
            History = screen.Json ? 0 : ForecastView.HistoryRows,
            Preview = given.GetValue(Preview),
        };
        var (dataset, future) = (given.GetRequiredValue(Dataset), ReadingOptions.FutureSource(given));
        var forecast = await (given.GetValue(Window) is { } window
            ? client.PredictFromAsync(dataset, ReadingOptions.Open(window), query, future, cancellationToken)
            : client.PredictAsync(dataset, query, future, cancellationToken));
        file?.Write(forecast.Points);
        screen.Show(
            new ResultDocument(forecast.Dataset, forecast.Model.Search) { Best = forecast.Model }.With(forecast),
            () => ForecastView.Write(screen, forecast, file?.Path));
    }
}
