using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using static TorchSharp.torch;

namespace Almanac.Models.Training;

/// <summary>What a scaled error of each series amounts to in the problem's metric, relative to the other series.</summary>
internal sealed class SeriesWeights(float[][] factors)
{
    /// <summary>No series weighs more than this many times the mean, or the others would teach nothing.</summary>
    private const double Heaviest = 20;

    /// <summary>Null where there is nothing to weigh.</summary>
    public static SeriesWeights? For(Problem problem, WindowSource source)
    {
        var targets = Enumerable.Range(0, source.Layout.Targets);
        var all = Enumerable.Range(0, source.Groups).SelectMany(_ => targets, Factor).ToArray();
        var mean = all.Average();
        return source.Transform.HasBinaryTargets || all.Length == 1 || !double.IsNormal(mean)
            ? null
            : new([.. all.Select(factor => (float)Math.Min(factor / mean, Heaviest)).Chunk(source.Layout.Targets)]);

        double Factor(int group, int target)
        {
            var (scale, yardstick) = (source.Scale(group, target), problem.Yardsticks[group, target]);
            var unit = problem.Metric switch
            {
                Metrics.Mase => yardstick.NaiveError,
                Metrics.Corr => yardstick.Deviation,
                _ when problem.Protocol.ScoreScale == ScoreScale.Standard => yardstick.Deviation,
                Metrics.Smape => double.Hypot(yardstick.Mean, yardstick.Deviation),
                _ => 1,
            };

            // A constant series is forecast by rule, and one without a unit is not scored.
            return scale.Constant || unit == 0 ? 0 : scale.Slope / unit;
        }
    }

    /// <summary>The factors of a batch's errors, [batch, 1, target].</summary>
    public Tensor Of(Batch batch) => batch.Lookup(factors);
}
