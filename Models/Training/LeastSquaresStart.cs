using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Series.Evaluation;
using TorchSharp;
using static TorchSharp.torch;

namespace Almanac.Models.Training;

/// <summary>
/// Sets a network's linear path to a ridge regression on a sample of the training windows, which gradient descent would take thousands of
/// steps to reach. The earlier and the later half of the windows, each forecast from the other, choose the penalty and whether it pulls
/// towards zero or towards the last value.
/// </summary>
internal static class LeastSquaresStart
{
    private const double AffordableProducts = 3e9;
    private const int FewestSamples = 2048, MostSamples = 49_152, PieceSamples = 512, JudgedSteps = 12;

    /// <summary>As shares of an average sample's squared length. The strongest wins a tie.</summary>
    private static readonly double[] Penalties = [1e5, 1e3, 100, 20, 4, 1, 0.2, 0.02];

    public static void Apply(Lesson lesson, NetworkForecaster network)
    {
        if (network.Linear is not { } path)
        {
            return;
        }

        using var scope = NewDisposeScope();
        var (inputs, steps, series) = (path.Rows + 1, lesson.Source.Horizon.Steps, network.Feeding.Series ?? lesson.Source.Layout.Targets);
        var wanted = (int)Math.Clamp(AffordableProducts / inputs / (inputs + steps), FewestSamples, MostSamples);
        Origin[] origins = [.. lesson.Shuffled(epoch: -1).Take(wanted / series + 1).OrderBy(origin => origin.Row)];
        var (early, late) = (Sum(origins[..(origins.Length / 2)]), Sum(origins[(origins.Length / 2)..]));
        var all = new Products(early.Gram.Plus(late.Gram), early.Cross.Plus(late.Cross));

        var unit = Math.Max(all.Gram.trace().item<double>() / origins.Length / series, 1e-9);
        (early, late) = (early.AtSomeSteps(), late.AtSomeSteps());
        var (penalty, toLast) = Penalties.SelectMany(_ => (bool[])[true, false], (share, toLast) => (Penalty: share * unit, ToLast: toLast))
            .MinBy(pull => early.Error(late, pull.Penalty, pull.ToLast) + late.Error(early, pull.Penalty, pull.ToLast));
        path.Set(all.Solve(penalty, toLast));

        Products Sum(Origin[] half)
        {
            var sums = zeros([inputs, inputs + steps], ScalarType.Float64, network.Placement.Device);
            foreach (var some in half.Chunk(PieceSamples / series + 1))
            {
                using var pieceScope = NewDisposeScope();
                var chosen = network.ChooseSeries(lesson.Source, some.Length, lesson.SampleNoise.For(some[0].Group).For(some[0].Row));
                var samples = Samples(network.Gather(lesson.Source, some, chosen), path.Rows, lesson.SeriesWeights);
                sums.copy_(sums.Plus(samples.narrow(1, 0, inputs).t().mm(samples)));
            }

            return new(sums.narrow(1, 0, inputs).cpu(), sums.narrow(1, inputs, steps).cpu());
        }
    }

    /// <summary>A row for each series of each origin: its history, a one, and its truths, weighted as the loss weighs them.</summary>
    private static Tensor Samples(Batch batch, int rows, SeriesWeights? weights)
    {
        var (history, levels, truths) = (batch.RecentTargets(rows), batch.Levels, batch.Truths());

        // The last value stands in for a masked truth.
        var last = history.narrow(1, -1, 1);
        var samples = cat([history, ones_like(last), where(truths.isnan(), last, levels?.Apply(truths) ?? truths)], 1);
        samples = levels?.Unit is { } unit ? samples.mul(unit) : samples;
        samples = weights is null ? samples : samples.mul(weights.Of(batch));
        return samples.transpose(1, 2).flatten(0, 1).to(ScalarType.Float64);
    }

    /// <summary>XᵀX and XᵀY.</summary>
    private sealed record Products(Tensor Gram, Tensor Cross)
    {
        public Products AtSomeSteps() => this with { Cross = Cross.slice(1, 0, Cross.shape[1], (Cross.shape[1] - 1) / JudgedSteps + 1) };

        public Tensor Solve(double penalty, bool toLast)
        {
            using Scalar one = 1, added = penalty;
            var (gram, cross) = (Gram.clone(), Cross.clone());
            gram.diagonal().add_(added, one);
            if (toLast)
            {
                cross.select(0, -2).add_(added, one);
            }

            return linalg.solve(gram, cross);
        }

        /// <summary>The squared errors here of a fit to other samples, less a constant.</summary>
        public double Error(Products other, double penalty, bool toLast)
        {
            using var scope = NewDisposeScope();
            var fit = other.Solve(penalty, toLast);
            return Gram.mm(fit).Minus(Cross).Minus(Cross).mul(fit).sum().item<double>();
        }
    }
}
