using Almanac.Series.Evaluation;
using Almanac.Series.Windows;

namespace Almanac.Models.Ensembles;

/// <summary>The validation values that an ensemble's shares are fitted on, by series, each in an earlier and a later half.</summary>
internal sealed class ValidationSample
{
    private const long AmpleValues = 250_000;

    private readonly Problem problem;
    private readonly double[] truths;

    /// <summary>For each half of each series, the positions of its values in a forecast from all origins.</summary>
    private readonly List<int>[] halves;

    /// <summary>The largest series' deviation. In the data's own units, squares could pass single precision's range.</summary>
    private readonly double commonUnit;

    public ValidationSample(Problem problem)
    {
        var (targets, steps) = (problem.Targets.Length, problem.Horizon.Steps);
        var every = problem.StrideFor(problem.ValidationOrigins.Length, AmpleValues);
        (this.problem, Origins) = (problem, [.. problem.ValidationOrigins.Where((_, position) => position % every == 0)]);
        truths = new double[Origins.Length * steps * targets];
        halves = [.. Enumerable.Range(0, 2 * problem.Splits.Count * targets).Select(_ => new List<int>())];
        commonUnit = Enumerable.Range(0, Series).Max(series => problem.Yardsticks[series / targets, series % targets].Deviation);
        for (var value = 0; value < truths.Length; value++)
        {
            var (origin, target) = (Origins[value / (steps * targets)], value % targets);
            var (row, part) = (origin.Row + problem.Horizon.FirstStep + value / targets % steps, problem.Splits[origin.Group]);
            truths[value] = problem.Truth(origin.Group, target, row);
            if (!double.IsNaN(truths[value]) && Unit(problem.Yardsticks[origin.Group, target], truths[value]) > 0)
            {
                halves[2 * (origin.Group * targets + target) + (2 * row < part.Validation + part.Test ? 0 : 1)].Add(value);
            }
        }
    }

    public Origin[] Origins { get; }

    public int Series => halves.Length / 2;

    /// <summary>Metrics that are no mean of magnitudes are served best by least squares.</summary>
    private bool IsSquared => problem.Metric is not (Metrics.Mae or Metrics.Rae or Metrics.Mase or Metrics.Smape);

    /// <summary>A model's errors, scaled so that each counts as it does in the problem's metric. Null if any is not finite.</summary>
    public float[]? Errors(Forecaster forecaster, WindowSource source)
    {
        var (forecasts, targets, width) = (new double[truths.Length], problem.Targets.Length, truths.Length / Origins.Length);
        for (var first = 0; first < Origins.Length; first += Scorer.BatchOrigins)
        {
            var some = Origins.AsSpan(first, Math.Min(Scorer.BatchOrigins, Origins.Length - first));
            forecaster.ForecastAny(source, some, forecasts.AsSpan(first * width, some.Length * width));
        }

        problem.Floors.Raise(Origins, forecasts);
        var errors = new float[truths.Length];
        foreach (var (half, values) in halves.Index())
        {
            var yardstick = problem.Yardsticks[half / 2 / targets, half / 2 % targets];
            foreach (var value in values)
            {
                errors[value] = (float)((forecasts[value] - truths[value]) / Unit(yardstick, truths[value]));
            }
        }

        return Array.TrueForAll(errors, float.IsFinite) ? errors : null;
    }

    /// <summary>Of all series; on wide data, of some of their values.</summary>
    public Mixing Mixing(IEnumerable<float[]> errors) => new([.. errors.Select(Thinned)], IsSquared);

    /// <param name="half">0 or 1, or null for both.</param>
    public Mixing Mixing(IEnumerable<float[]> errors, int series, int? half)
    {
        int[] values = half is { } one ? [.. halves[2 * series + one]] : [.. halves[2 * series], .. halves[2 * series + 1]];
        return Mixing(errors.Select(all => Array.ConvertAll(values, value => all[value])));
    }

    private static float[] Thinned(float[] errors)
    {
        // A prime leap reaches every series and step.
        const long Leap = 1_000_003;
        return errors.Length <= 2 * AmpleValues
            ? errors
            : [.. Enumerable.Range(0, (int)AmpleValues).Select(i => errors[i * Leap % errors.Length])];
    }

    private double Unit(Yardstick series, double truth) => problem.Metric switch
    {
        Metrics.Mase => series.NaiveError,
        Metrics.Smape => Math.Abs(truth) + series.Deviation / 10,
        Metrics.Corr => series.Deviation,
        _ => problem.Protocol.ScoreScale == ScoreScale.Standard ? series.Deviation : commonUnit,
    };
}
