namespace Almanac.Cli.Output;

internal static class LiveView
{
    public static void Write(Screen screen, LiveScores live)
    {
        if (live.Models.Count == 0)
        {
            screen.Line("No served forecast has met its truth yet.");
        }
        else
        {
            screen.Table(["Search", ">Origins", ">Values", ">MAE", ">RMSE", ">Drift", "Inside"], live.Models.Select(model => new[]
            {
                model.Search,
                $"{model.Origins.Count:N0}",
                $"{model.Errors.Values:N0}",
                Words.Number(model.Errors.Mae),
                Words.Number(model.Errors.Rmse),
                Words.Number(model.Errors.Drift, 3),
                string.Join(", ", model.Errors.Coverage.Select(level => $"{level.Key} {100 * level.Value:0}%")),
            }));
        }

        string?[] conditions =
        [
            live.Retraining?.AfterRows is { } rows ? $"after {Words.Count(rows, "new row")}" : null,
            live.Retraining?.AboveDrift is { } drift ? $"at a drift above {drift}" : null,
        ];
        var last = live.RetrainingRefusal is { } reason ? $" The last such search could not start: {reason}"
            : live.RetrainingSearch is { } id ? $" The last such search was {id}." : "";
        screen.Line(live.Retraining is null
            ? "It is not searched again by itself."
            : $"It is searched again {string.Join(" or ", conditions.OfType<string>())}.{last}");
    }
}
