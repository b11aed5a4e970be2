using System.CommandLine;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

internal sealed class ExplainCommand() : AlmanacCommand(
    "explain",
    "Show where a dataset's best model looked for its newest forecast.",
    "load --search s-12",
    [Dataset, .. PredictCommand.ModelAndGroups])
{
    private const int WeightsShown = 8, BarWidth = 30;

    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        var explanation = await client.ExplainAsync(given.GetRequiredValue(Dataset), PredictCommand.Query(given), cancellationToken);
        screen.Show(explanation, () =>
        {
            var (model, group) = (Words.Trial(explanation.Model), explanation.Group is { } id ? $", for group {id}" : "");
            screen.Line(explanation.Attention.Count == 0 ? $"{model} has no attention to show." : $"Attention of {model}{group}");
            foreach (var layer in explanation.Attention)
            {
                Write(screen, layer);
            }
        });
    }

    private static void Write(Screen screen, AttentionInfo layer)
    {
        var largest = layer.Weights.OrderByDescending(point => point.Weight).Take(WeightsShown).ToList();
        screen.Line();
        screen.Heading(layer.Weights.Count > WeightsShown ? $"{layer.Name}: the largest of {layer.Weights.Count}" : layer.Name);
        screen.Table(["On", ">Weight", ""], largest.Select(point => new[]
        {
            Subject(point),
            Words.Number(point.Weight, 3),
            new string('█', point.Weight > 0 ? (int)Math.Round(BarWidth * point.Weight / largest[0].Weight) : 0),
        }));
    }

    private static string Subject(AttentionPoint point) => ($"{point.Label} " + point switch
    {
        { Period: { } period } => $"period {period:0.#}",
        { From: { } from, To: { } to } => from == to ? Words.Moment(from) : $"{Words.Moment(from)} to {Words.Moment(to)}",
        { FromLag: { } from, ToLag: { } to } => from == to ? $"lag {from}" : $"lags {from} to {to}",
        _ => "",
    }).Trim();
}
