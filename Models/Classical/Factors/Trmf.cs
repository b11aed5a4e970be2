using System.Numerics.Tensors;
using Almanac.Models.Files;
using Almanac.Models.Linear;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using Almanac.Tuning;

namespace Almanac.Models.Classical;

/// <summary>
/// TRMF (Yu, Rao and Dhillon 2016), as the LSTNet paper compares with: the series are mixtures of a few factors, each of which
/// follows its own autoregression. Unlike the original, it is not fitted again for each forecast: the loadings and autoregressions
/// stay fixed, and only the window's factors are inferred. Its lags are 1 to <c>lags</c>, and one lambda weighs all penalties.
/// </summary>
internal sealed class Trmf : ClosedFormModel
{
    private const double AffordableProducts = 4e9;
    private const int MostDefaultRank = 16;

    private static readonly IntParameter Rank = new("rank", "Factors that the series are mixed from", 1, 1024);
    private static readonly IntParameter Lags = new("lags", "Rows that a factor's autoregression reads", 1, Lookback.MostRows / 2);
    private static readonly IntParameter Iterations = new("iterations", "Passes of the solver", 1, 1_000_000) { Default = 30 };

    private static readonly RealParameter Lambda =
        new("lambda", "Weight of the autoregressions' errors and of the penalties, against the series' errors", 1e-6, 1e6) { Default = 1 };

    public override string Name => "trmf";

    public override string Summary => "Matrix factorisation whose factors follow autoregressions";

    public override bool IsTriedByDefault => false;

    public override bool IsRandom => true;

    public override IReadOnlyList<Parameter> Parameters { get; } = [Lookback.Window, Rank, Lags, Lambda, Iterations, Scaling.Parameter];

    public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults.Over(Lambda, 1, 0.1, 10);

    public override Grid PaperGrid(ProblemShape shape) => PaperWindows.Over(Rank, 4, 8, 16, 32, 64).Over(Lambda, 0.1, 1, 10);

    public override Forecaster Load(SavedModel saved)
    {
        var (rank, window) = (saved.Configuration[Rank], saved.Configuration[Lookback.Window]);
        var loadings = StoredArray.Find(saved.Weights, "loadings", saved.Layout.Targets, rank).ToDoubles();
        return new Projection(window, [.. loadings.Chunk(rank)], saved.Rows("gains", window * rank));
    }

    protected override Forecaster Fit(Trial trial, Origin[] origins, Func<bool> proceed)
    {
        var (settings, horizon) = (trial.Configuration, trial.Problem.Horizon);
        double[][][] series = [.. Enumerable.Range(0, trial.Source.Layout.Targets).Select(target => TrainingSeries.Of(trial, target))];
        var process = new FactorProcess(series.Length, settings[Rank], settings[Lags], settings[Lambda], new Random(trial.Spec.Seed));
        new Factorisation(process, series, proceed).Run(settings[Iterations]);
        var gains = Enumerable.Range(horizon.FirstStep, horizon.Steps)
            .SelectMany(step => Enumerable.Range(0, process.Rank).Select(factor => (Step: step, Factor: factor)))
            .TakeWhile(_ => proceed())
            .Select(wanted => process.Gains(wanted.Factor, wanted.Step, settings[Lookback.Window]));
        return new Projection(settings[Lookback.Window], process.Loadings, [.. gains]);
    }

    // Half of the window starts the autoregressions, and the other half smooths the factors.
    protected override Configuration Suit(Configuration configuration, ProblemShape shape)
    {
        var window = configuration.Values.ContainsKey(Lags.Name)
            ? Math.Max(configuration[Lags], Math.Min(2 * configuration[Lags], Lookback.Longest(shape)))
            : Math.Min(2 * SuitedWindow(shape), Lookback.Longest(shape));
        configuration = configuration.OrDefault(Lookback.Window, window).OrDefault(Rank, Math.Min(shape.Targets, MostDefaultRank));
        return configuration.OrDefault(Lags, Math.Max(1, configuration[Lookback.Window] / 2));
    }

    protected override string? WhyInconsistent(Configuration configuration) => configuration[Lags] > configuration[Lookback.Window]
        ? $"Too short a window for the lags: needs {configuration[Lags]}, has {configuration[Lookback.Window]}."
        : null;

    protected override double Bytes(Configuration configuration, FeatureLayout layout, Horizon horizon, long samples)
    {
        var (rank, window, lags) = ((double)configuration[Rank], configuration[Lookback.Window], (double)configuration[Lags]);
        var gains = rank * rank * horizon.Steps * window;
        return sizeof(double) * ((samples + window) * (2.0 * layout.Targets + 6 * rank) + lags * lags + 4 * gains);
    }

    protected override int AffordableWindow(ProblemShape shape) =>
        (int)Math.Sqrt(AffordableProducts / Math.Min(shape.Targets, MostDefaultRank) / shape.TotalTrainingRows);

    /// <param name="gains">For each step and factor. Steps that a stopped fit did not reach repeat the last value.</param>
    private sealed class Projection(int window, double[][] loadings, double[][] gains)
        : RegressionForecaster([new(0, new(loadings.Length, 0, 0, 0, 0))], window)
    {
        private int Factors => loadings[0].Length;

        public override IReadOnlyDictionary<string, StoredArray> Weights() => new Dictionary<string, StoredArray>
        {
            ["loadings"] = StoredRows.Of(loadings, Factors),
            ["gains"] = StoredRows.Of(gains, Lookback * Factors),
        };

        protected override void Predict(int regression, ReadOnlySpan<double> inputs, ReadOnlySpan<double> last, Span<double> changes)
        {
            var (mixed, factors) = (new double[Factors * Lookback], new double[Factors]);
            for (var cell = 0; cell < inputs.Length; cell++)
            {
                var (row, target) = Math.DivRem(cell, loadings.Length);
                for (var factor = 0; factor < factors.Length; factor++)
                {
                    mixed[factor * Lookback + row] += loadings[target][factor] * inputs[cell];
                }
            }

            changes.Clear();
            for (var step = 0; step < gains.Length / Factors; step++)
            {
                for (var factor = 0; factor < factors.Length; factor++)
                {
                    factors[factor] = TensorPrimitives.Dot<double>(gains[step * Factors + factor], mixed);
                }

                for (var target = 0; target < last.Length; target++)
                {
                    changes[step * last.Length + target] = TensorPrimitives.Dot<double>(loadings[target], factors) - last[target];
                }
            }
        }
    }
}
