using System.CommandLine;
using Almanac.Cli.Output;
using Almanac.Series;

namespace Almanac.Cli.Commands;

internal sealed class ModelsCommand() : AlmanacCommand(
    "models", "List the models with their parameters, defaults and default grids.", "lstnet-skip", Model)
{
    private static readonly Argument<string?> Model =
        new("MODEL") { Description = "Show just this model.", Arity = ArgumentArity.ZeroOrOne };

    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var models = await client.ListModelsAsync(cancellationToken);
        if (given.GetValue(Model) is { } name)
        {
            models =
            [
                models.FirstOrDefault(model => model.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                    ?? throw new NotFoundException(Names.Unknown("model", name, models.Select(model => model.Name))),
            ];
        }

        screen.Show(new { models }, () =>
        {
            foreach (var model in models)
            {
                Write(screen, model);
            }
        });
    }

    private static void Write(Screen screen, ModelInfo model)
    {
        screen.Heading($"{model.Name}: {model.Summary}{(model.TriedByDefault ? "" : " (runs only when named in --models)")}");
        if (model.Parameters.Count > 0)
        {
            screen.Table(["Parameter", "Default", "Default grid", "Paper grid", "Meaning"], model.Parameters.Select(parameter => new[]
            {
                parameter.Name,
                parameter.Default?.ToString() ?? "to suit",
                string.Join(", ", model.DefaultGrid.GetValueOrDefault(parameter.Name) ?? []),
                string.Join(", ", model.PaperGrid.GetValueOrDefault(parameter.Name) ?? []),
                $"{parameter.Summary.TrimEnd('.')}: {parameter.Accepts}",
            }));
        }

        screen.Line();
    }
}
