using System.CommandLine;
using System.Globalization;
using Almanac.Cli.Options;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

internal sealed class RetrainCommand() : AlmanacCommand(
    "retrain",
    "Have a dataset searched again by itself, after new rows or when its live errors drift.",
    "load --horizon 24 --after-rows 168 --above-drift 1.5",
    [Dataset, AfterRows, AboveDrift, Off, .. SearchOptions.All])
{
    private static readonly Option<int?> AfterRows = OptionKinds.Whole("--after-rows", "Search again after N new rows.", least: 1);

    private static readonly Option<double?> AboveDrift = OptionKinds.Parsed<double>(
        "--above-drift",
        "X",
        "Search again when live errors are X times the usual ones.",
        "a number above 1",
        text => double.TryParse(text, CultureInfo.InvariantCulture, out var ratio) && ratio > 1 && double.IsFinite(ratio) ? ratio : null);

    private static readonly Option<bool> Off = OptionKinds.Flag("--off", "Stop searching again.");

    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var (dataset, rows, drift) = (given.GetRequiredValue(Dataset), given.GetValue(AfterRows), given.GetValue(AboveDrift));
        if (given.GetValue(Off) == (rows is not null || drift is not null))
        {
            throw new InputException("Give --after-rows or --above-drift, or else --off.");
        }

        var retraining = given.GetValue(Off) ? null : new Retraining(SearchOptions.Read(given)) { AfterRows = rows, AboveDrift = drift };
        await client.SetRetrainingAsync(dataset, retraining, cancellationToken);
        var live = await client.GetLiveScoresAsync(dataset, cancellationToken);
        screen.Show(live, () => LiveView.Write(screen, live));
    }
}
