using System.CommandLine;
using Almanac.Cli.Options;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

internal sealed class ExplainCommand() : AlmanacCommand(
    "explain",
    "Show how good a dataset's best model is, which columns and lags matter to it, and where its attention lies.",
    "load --series north",
    [Dataset, .. ModelOptions.All, Group, Targets])
{
    private static readonly Option<string> Group = OptionKinds.Text("--in-group", "NAME", "Show attention in this group, not the first.");
    private static readonly Option<string[]> Targets = OptionKinds.List("--series", "Show what matters for just these targets.");

    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var model = ModelOptions.Read(given);
        var query = new ExplanationQuery
        {
            Horizon = model.Horizon,
            Search = model.Search,
            Group = given.GetValue(Group),
            Series = given.GetValue(Targets) ?? [],
        };
        var explanation = await client.ExplainAsync(given.GetRequiredValue(Dataset), query, cancellationToken);
        screen.Show(explanation, () => new ExplanationView(screen, explanation, query.Series).Write());
    }
}
