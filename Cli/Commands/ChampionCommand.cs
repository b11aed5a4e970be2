using System.CommandLine;
using Almanac.Cli.Options;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

/// <summary>A command that changes one champion, and shows the result.</summary>
internal sealed class ChampionCommand(
    string name, string summary, string example, Func<IAlmanacClient, string, ModelChoice, CancellationToken, Task<ChampionInfo>> change)
    : AlmanacCommand(name, summary, example, [Dataset, .. ModelOptions.All])
{
    public static ChampionCommand Pin() => new(
        "pin", "Keep the champion, or serve a search's winner, whatever later searches find.", "load --search s-12",
        (client, dataset, model, cancellationToken) => client.PinAsync(dataset, model, cancellationToken));

    public static ChampionCommand Unpin() => new(
        "unpin", "Let later searches challenge the champion again.", "load --horizon 24",
        (client, dataset, model, cancellationToken) => client.UnpinAsync(dataset, model, cancellationToken));

    public static ChampionCommand RollBack() => new(
        "rollback", "Serve the champion before the present one.", "load --horizon 24",
        (client, dataset, model, cancellationToken) => client.RollBackAsync(dataset, model, cancellationToken));

    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var champion = await change(client, given.GetRequiredValue(Dataset), ModelOptions.Read(given), cancellationToken);
        screen.Show(champion, () => ChampionView.Write(screen, champion));
    }
}
