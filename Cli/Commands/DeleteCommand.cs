using System.CommandLine;
using Almanac.Cli.Options;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

internal sealed class DeleteCommand() : AlmanacCommand(
    "delete", "Delete a dataset with its searches and models, or just one of its searches.", "load --search s-12", Dataset, Search)
{
    private static readonly Option<string> Search = OptionKinds.Text("--search", "ID", "Delete just this search.");

    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var (dataset, search) = (given.GetRequiredValue(Dataset), given.GetValue(Search));
        if (search is not null && (await client.GetSearchAsync(search, cancellationToken)).Dataset != dataset)
        {
            throw new NotFoundException($"'{dataset}' has no search '{search}'.");
        }

        await (search is null
            ? client.DeleteDatasetAsync(dataset, cancellationToken)
            : client.DeleteSearchAsync(search, cancellationToken));
        screen.Show(new { dataset, search }, () => screen.Line(search is null ? $"Deleted {dataset}." : $"Deleted search {search}."));
    }
}
