namespace Almanac.Series.Evaluation;

/// <param name="Spans">The mean loss in each stretch of time, for <see cref="PairedTest"/>; null where none was scored.</param>
internal sealed record ErrorBreakdown(IReadOnlyList<StepErrors> Steps, IReadOnlyList<double?> Spans);

/// <summary>Splits a model's errors from some origins by forecast step, and by stretch of time.</summary>
internal sealed class ErrorTally : IForecastTally
{
    private const int MostSpans = 40;

    private readonly Problem problem;
    private readonly (double Squared, double Absolute, long Count)[] steps;
    private readonly (double Loss, long Count)[] spans;
    private readonly long first, length;

    public ErrorTally(Problem problem, Origin[] origins)
    {
        this.problem = problem;
        first = origins.Min(Time);
        length = origins.Max(Time) - first + 1;
        steps = new (double, double, long)[problem.Horizon.Steps];

        // Two horizons long at least, so that forecasts overlap only between neighbouring spans.
        spans = new (double, long)[Math.Clamp(length / Math.Max(2L * problem.Horizon.Length, problem.Stride), 1, MostSpans)];
    }

    public ErrorBreakdown Breakdown => new(
        [.. steps.Select((step, index) =>
            new StepErrors(problem.Horizon.FirstStep + index, Root(Mean(step.Squared, step.Count)), Mean(step.Absolute, step.Count)))],
        [.. spans.Select(span => Mean(span.Loss, span.Count))]);

    public void Add(ReadOnlySpan<Origin> origins, ReadOnlySpan<double> forecasts)
    {
        var (targets, metric, standard) = (problem.Targets.Length, problem.Metric, problem.Protocol.ScoreScale == ScoreScale.Standard);
        var lossOf = LossFor(metric);
        for (var i = 0; i < origins.Length; i++)
        {
            var origin = origins[i];
            ref var span = ref spans[(Time(origin) - first) * spans.Length / length];
            for (var target = 0; target < targets; target++)
            {
                var yardstick = problem.Yardsticks[origin.Group, target];
                var unit = standard ? yardstick.Deviation : 1;
                var lossUnit = metric == Metrics.Mase ? yardstick.NaiveError : unit;
                for (var step = 0; step < steps.Length; step++)
                {
                    var truth = problem.Truth(origin.Group, target, origin.Row + problem.Horizon.FirstStep + step);
                    var forecast = forecasts[(i * steps.Length + step) * targets + target];
                    if (Math.Abs(truth - forecast) / unit is var error && !double.IsNaN(error))
                    {
                        steps[step] = (steps[step].Squared + error * error, steps[step].Absolute + error, steps[step].Count + 1);
                        span = lossUnit > 0 ? (span.Loss + lossOf(truth, forecast, lossUnit), span.Count + 1) : span;
                    }
                }
            }
        }
    }

    /// <summary>The loss that a metric averages; the squared error for those that are no average.</summary>
    private static Func<double, double, double, double> LossFor(string metric) => metric switch
    {
        Metrics.Mae or Metrics.Rae or Metrics.Mase => (truth, forecast, unit) => Math.Abs(truth - forecast) / unit,
        Metrics.Smape => (truth, forecast, _) => Metrics.RelativeError(truth, forecast),
        Metrics.Nll => (truth, forecast, _) => Metrics.Surprise(truth > 0.5, forecast),
        _ => (truth, forecast, unit) => (truth - forecast) * (truth - forecast) / (unit * unit),
    };

    private static double? Mean(double sum, long count) => sum / count is var mean && double.IsFinite(mean) ? mean : null;

    private static double? Root(double? square) => square is { } known ? Math.Sqrt(known) : null;

    private long Time(Origin origin) => problem.Table.Groups[origin.Group].Start + origin.Row;
}
