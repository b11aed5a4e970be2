namespace Almanac.Series.Evaluation;

/// <summary>Fills <paramref name="forecasts"/>, laid out [origin, step, target], in the data's own units.</summary>
internal delegate void ForecastBatch(ReadOnlySpan<Origin> origins, Span<double> forecasts);

/// <summary>Computes every metric over a set of origins, a batch at a time.</summary>
internal sealed class Scorer
{
    public const int BatchOrigins = 256;

    private const int BatchValues = 1 << 20;

    private readonly Problem problem;
    private readonly Moments[] series;
    private readonly double[] seriesErrors;
    private readonly bool binary;
    private Moments pooled;
    private double absolute, squared, relative, surprise;
    private long hits, falseAlarms, misses;

    private Scorer(Problem problem)
    {
        this.problem = problem;
        series = new Moments[problem.Splits.Count * problem.Targets.Length];
        seriesErrors = new double[series.Length];
        binary = problem.Shape.HasBinaryTargets;
    }

    /// <summary>Scores by metric name; null where a metric is undefined.</summary>
    /// <exception cref="NotFiniteNumberException">A scored forecast is NaN or infinite.</exception>
    public static Dictionary<string, double?> Score(Problem problem, Origin[] origins, ForecastBatch forecast)
    {
        var scorer = new Scorer(problem);
        var width = problem.Horizon.Steps * problem.Targets.Length;
        var batch = Math.Clamp(BatchValues / width, 1, BatchOrigins);
        var forecasts = new double[Math.Min(batch, origins.Length) * width];
        for (var first = 0; first < origins.Length; first += batch)
        {
            var some = origins.AsSpan(first, Math.Min(batch, origins.Length - first));
            forecast(some, forecasts.AsSpan(0, some.Length * width));
            for (var i = 0; i < some.Length; i++)
            {
                scorer.Add(some[i], forecasts.AsSpan(i * width, width));
            }
        }

        return scorer.Scores(origins);
    }

    private void Add(Origin origin, ReadOnlySpan<double> forecasts)
    {
        var targets = problem.Targets.Length;
        for (var target = 0; target < targets; target++)
        {
            var (center, unit) = Units(origin.Group, target);
            var truths = Truths(origin, target);
            var index = origin.Group * targets + target;
            for (var step = 0; step < truths.Length; step++)
            {
                var (truth, forecast) = (problem.Observed(truths[step]), forecasts[step * targets + target]);
                if (double.IsNaN(truth))
                {
                    continue;
                }

                if (!double.IsFinite(forecast))
                {
                    throw new NotFiniteNumberException("The forecast is NaN or infinite.");
                }

                series[index].Add(truth, forecast);
                seriesErrors[index] += Math.Abs(truth - forecast);
                AddPooled((truth - center) / unit, (forecast - center) / unit);
                if (binary)
                {
                    AddBinary(truth > 0.5, forecast);
                }
            }
        }
    }

    private void AddPooled(double truth, double forecast)
    {
        var error = Math.Abs(truth - forecast);
        pooled.Add(truth, forecast);
        absolute += error;
        squared += error * error;
        relative += Metrics.RelativeError(truth, forecast);
    }

    private void AddBinary(bool truth, double probability)
    {
        surprise += Metrics.Surprise(truth, probability);
        var called = probability >= 0.5;
        hits += truth && called ? 1 : 0;
        falseAlarms += !truth && called ? 1 : 0;
        misses += truth && !called ? 1 : 0;
    }

    private Dictionary<string, double?> Scores(Origin[] origins)
    {
        var mse = Ratio(squared, pooled.Count);
        var scores = new Dictionary<string, double?>
        {
            [Metrics.Rmse] = Ratio(Math.Sqrt(squared), Math.Sqrt(pooled.Count)),
            [Metrics.Mae] = Ratio(absolute, pooled.Count),
            [Metrics.Mse] = mse,
            [Metrics.Rse] = Ratio(Math.Sqrt(mse ?? double.NaN), pooled.TruthDeviation),
            [Metrics.Rae] = Ratio(absolute, AbsoluteSpread(origins)),
            [Metrics.Corr] = series.Select(moments => moments.Correlation).Average() is { } corr ? Ratio(corr, 1) : null,
            [Metrics.Smape] = Ratio(200 * relative, pooled.Count),
            [Metrics.Mase] = Enumerable.Range(0, series.Length).Select(Mase).Average(),
        };
        if (binary)
        {
            scores[Metrics.Nll] = Ratio(surprise, pooled.Count);
            scores[Metrics.Precision] = Ratio(hits, hits + falseAlarms);
            scores[Metrics.Recall] = Ratio(hits, hits + misses);
            scores[Metrics.F1] = Ratio(2 * hits, 2 * hits + falseAlarms + misses);
        }

        return scores;
    }

    private double? Mase(int index)
    {
        var (group, target) = Math.DivRem(index, problem.Targets.Length);
        return Ratio(seriesErrors[index], series[index].Count * problem.Yardsticks[group, target].NaiveError);
    }

    private double AbsoluteSpread(Origin[] origins)
    {
        var (spread, mean) = (0.0, pooled.TruthMean);
        foreach (var origin in origins)
        {
            for (var target = 0; target < problem.Targets.Length; target++)
            {
                var (center, unit) = Units(origin.Group, target);
                foreach (var truth in Truths(origin, target))
                {
                    var distance = Math.Abs((problem.Observed(truth) - center) / unit - mean);
                    spread += double.IsNaN(distance) ? 0 : distance;
                }
            }
        }

        return spread;
    }

    private ReadOnlySpan<double> Truths(Origin origin, int target) => problem.Table.Groups[origin.Group]
        .Columns[problem.Targets[target]].AsSpan(origin.Row + problem.Horizon.FirstStep, problem.Horizon.Steps);

    private (double Center, double Unit) Units(int group, int target) => problem.Protocol.ScoreScale == ScoreScale.Standard
        ? (problem.Yardsticks[group, target].Mean, problem.Yardsticks[group, target].Deviation)
        : (0, 1);

    private static double? Ratio(double above, double below) => above / below is var ratio && double.IsFinite(ratio) ? ratio : null;
}
