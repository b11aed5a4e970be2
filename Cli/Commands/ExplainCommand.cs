using System.CommandLine;
using Almanac.Cli.Options;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

internal sealed class ExplainCommand() : AlmanacCommand(
    "explain",
    "Show how good a dataset's best model is, which columns and lags matter to it, and where its attention lies.",
    "load --series north",
    [Dataset, .. ModelOptions.All, Groups, Targets])
{
    private static readonly Option<string[]> Groups = OptionKinds.List("--groups", "Show attention in the first of these groups.");
    private static readonly Option<string[]> Targets = OptionKinds.List("--series", "Show what matters for just these targets.");

    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var query = ModelOptions.Query(given) with { Groups = given.GetValue(Groups) ?? [], Series = given.GetValue(Targets) ?? [] };
        var explanation = await client.ExplainAsync(given.GetRequiredValue(Dataset), query, cancellationToken);
        screen.Show(explanation, () => new ExplanationView(screen, explanation, query.Series).Write());
    }
}
