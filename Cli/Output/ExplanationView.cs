namespace Almanac.Cli.Output;

/// <summary>The facts of the dashboard's model page, as text.</summary>
/// <param name="series">The targets that were asked about; none for all.</param>
internal sealed class ExplanationView(Screen screen, Explanation explanation, IReadOnlyList<string> series)
{
    private const int WeightsShown = 8, ColumnsShown = 12, StepsShown = 12, BarWidth = 30;
    private const string Coverage = "coverage";

    /// <summary>A share of an error below this would say nothing.</summary>
    private const double Exact = 1e-6;

    public void Write()
    {
        var (model, metric) = (explanation.Model, explanation.Setup.Metric);
        var baseline = explanation.Baseline?.Number == model.Number ? null : explanation.Baseline;
        screen.Heading($"{Words.Trial(model)}, of search {model.Search}");
        if (model.Test.GetValueOrDefault(metric) is { } test)
        {
            var gain = baseline is { } naive ? $" Test gain over {Words.Trial(naive)}: {Words.Percent(model.Gain?.Test)}." : "";
            screen.Line($"Validation {Words.Score(model, metric)}, test {Words.Number(test)}.{gain}{Inside(model.Test)}");
        }

        explanation.Notes.ToList().ForEach(screen.Line);
        if (model.Members is { } members)
        {
            Section("Members", ["Model", "Parameters", ">Share", ""], members.Select(member =>
                new[] { member.Model, member.Label, $"{100 * member.Share:0}%", Bar(member.Share, members[0].Share) }));
        }

        if (explanation.Importance is { } importance)
        {
            Write(importance);
        }

        explanation.Attention.ToList().ForEach(Write);
        if (model.Steps is { Count: > 0 } steps)
        {
            Write(steps, baseline);
        }

        screen.Line();
        screen.Line(explanation.Live is { Errors: var live } served
            ? $"Live, over {Words.Count(served.Origins.Count, "origin")}: MAE {Words.Number(live.Mae)}, RMSE {Words.Number(live.Rmse)}, " +
              $"drift {Words.Number(live.Drift, 3)}.{Inside(live.Coverage)}"
            : "No served forecast has met its truth yet.");
    }

    private static string Bar(double value, double largest) => new('█', value > 0 ? (int)Math.Round(BarWidth * value / largest) : 0);

    private static string Inside<T>(IReadOnlyDictionary<string, T> scores) => string.Concat(scores
        .Where(score => score.Key.StartsWith(Coverage, StringComparison.Ordinal) && score.Value is not null)
        .Select(score => $" The {score.Key[Coverage.Length..]}% interval held {score.Value:0%}."));

    private static string Lags(int from, int to) => from < 0 ? "known future" : from == to ? $"lag {from}" : $"lags {to} to {from}";

    private static string Subject(AttentionPoint point, Func<Timestamp, string> time) => ($"{point.Label} " + point switch
    {
        { From: { } from, To: { } to } => from == to ? time(from) : $"{time(from)} to {time(to)}",
        { FromLag: { } from, ToLag: { } to } => Lags(from, to),
        _ => "",
    }).Trim();

    private void Write(Importance importance)
    {
        var columns = importance.Columns.Take(ColumnsShown).Select(column => (
            column.Columns is [var only] ? only : $"{column.Columns[0]} to {column.Columns[^1]} ({column.Columns.Count})",
            column.Rise,
            column.StandardError));
        Rises(importance.Columns.Count > ColumnsShown ? "The columns that matter most" : "Columns", [.. columns]);
        Rises("Lags", [.. importance.Lags.Select(band => (Lags(band.FromLag, band.ToLag), band.Rise, band.StandardError))]);
        screen.Line($"How much the error on {(series is [] ? "all series" : string.Join(", ", series))} rises when an input is swapped " +
            $"for another time's, over {Words.Count(importance.Origins, "origin")}. Lag 0 is the newest row.");

        string Rise(double rise) => importance.Error < Exact ? $"{rise:0.000;-0.000;0.000}" : Words.Percent(rise / importance.Error);

        void Rises(string heading, List<(string Name, double Rise, double Error)> rows) =>
            Section(heading, ["Swapped", ">Rise", ">±", ""], rows.Select(row =>
                new[] { row.Name, Rise(row.Rise), Rise(row.Error).TrimStart('+'), Bar(row.Rise, rows.Max(other => other.Rise)) }));
    }

    private void Write(AttentionInfo layer)
    {
        var largest = layer.Weights.OrderByDescending(point => point.Weight).Take(WeightsShown).ToList();
        if (layer.Weights is [{ Period: not null }, ..])
        {
            var inData = layer.Weights.OrderByDescending(point => point.DataAmplitude).Take(WeightsShown / 2).ToList();
            Section(
                $"Attention, {layer.Name}: the strongest periods, beside the data's",
                [">Period", ">Filters", "", ">Data", ""],
                largest.Take(WeightsShown / 2).Union(inData).OrderByDescending(point => point.Period).Select(point => new[]
                {
                    $"{point.Period:0.#}",
                    Words.Number(point.Weight, 3),
                    Bar(point.Weight, largest[0].Weight),
                    Words.Number(point.DataAmplitude, 3),
                    Bar(point.DataAmplitude ?? 0, inData[0].DataAmplitude ?? 0),
                }));
            return;
        }

        var (group, count) = (explanation.Group is { } id ? $" in group {id}" : "", layer.Weights.Count);
        var areDays = layer.Weights.All(point => point is { From.Local.TimeOfDay.Ticks: 0, To.Local.TimeOfDay.Ticks: 0 });
        Func<Timestamp, string> time = areDays ? day => Words.Time(day) : Words.Moment;
        Section(
            $"Attention{group}, {layer.Name}{(count > WeightsShown ? $": the largest of {count}" : "")}",
            ["On", ">Weight", ""],
            largest.Select(point => new[] { Subject(point, time), Words.Number(point.Weight, 3), Bar(point.Weight, largest[0].Weight) }));
    }

    private void Write(IReadOnlyList<StepErrors> steps, TrialInfo? baseline)
    {
        var shown = Enumerable.Range(0, StepsShown).Select(i => i * (steps.Count - 1) / (StepsShown - 1)).Distinct();
        string[] beside = baseline?.Steps is null ? [] : [$">MAE of {baseline.Model}"];
        Section("Test error by step", [">Step", ">RMSE", ">MAE", .. beside], shown.Select(string[] (i) =>
        [
            $"{steps[i].Step}",
            Words.Number(steps[i].Rmse),
            Words.Number(steps[i].Mae),
            .. beside.Select(_ => Words.Number(baseline!.Steps![i].Mae)),
        ]));
    }

    private void Section(string heading, string[] headers, IEnumerable<string[]> rows)
    {
        screen.Line();
        screen.Heading(heading);
        screen.Table(headers, rows);
    }
}
