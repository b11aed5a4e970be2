using Almanac.Models.Files;
using Almanac.Models.Linear;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using Almanac.Tuning;

namespace Almanac.Models.Classical;

/// <summary>
/// SETAR (Tong and Lim), as the TPA-LSTM paper compares with: each target follows one of two autoregressions, by whether its own
/// earlier value is above a threshold. Unlike the textbook's, every forecast step has its own regressions, where iterating one step
/// would need simulation, and they have the penalty of <see cref="Ar"/>.
/// </summary>
internal sealed class Setar : ClosedFormModel
{
    private const double AffordableProducts = 2e9;

    /// <summary>Each regime keeps this share of the samples, ties aside.</summary>
    private const double LeastShare = 0.15;

    private const double CoarseStep = 0.1, FinestStep = 0.005;

    private static readonly IntParameter Delay =
        new("delay", "The row that picks the regime: 1 is the last one seen", 1, Lookback.MostRows) { Default = 1 };

    public override string Name => "setar";

    public override string Summary => "Two autoregressions for each series, switched by a threshold on its own past";

    public override bool IsTriedByDefault => false;

    public override IReadOnlyList<Parameter> Parameters { get; } = [Lookback.Window, Delay, LinearModel.Lambda, Scaling.Parameter];

    public override Grid DefaultGrid(ProblemShape shape) => WindowGrid(shape);

    public override Grid PaperGrid(ProblemShape shape) => PaperWindows;

    public override Forecaster Load(SavedModel saved)
    {
        var size = saved.Horizon.Steps * (1 + saved.Configuration[Lookback.Window]);
        var rows = StoredArray.Find(saved.Weights, "regimes", saved.Layout.Targets, 1 + 2 * size).ToDoubles().Chunk(1 + 2 * size);
        return new Switching(saved.Layout, saved.Configuration, [.. rows.Select(row => new Regimes(row[0], row[1..^size], row[^size..]))]);
    }

    protected override Forecaster Fit(Trial trial, Origin[] origins, Func<bool> proceed) => new Switching(
        trial.Source.Layout,
        trial.Configuration,
        [.. Regression.OfEachTarget(trial.Source.Layout).Select(target => new Search(trial, origins, target, proceed).Best())]);

    protected override Configuration Suit(Configuration configuration, ProblemShape shape) =>
        configuration.OrDefault(Lookback.Window, Math.Max(SuitedWindow(shape), configuration[Delay]));

    protected override string? WhyInconsistent(Configuration configuration) => configuration[Delay] > configuration[Lookback.Window]
        ? $"Too short a window for the delay: needs {configuration[Delay]}, has {configuration[Lookback.Window]}."
        : null;

    protected override double Bytes(Configuration configuration, FeatureLayout layout, Horizon horizon, long samples) =>
        Ridge.Bytes(samples, configuration[Lookback.Window], 2.0 * layout.Targets * horizon.Steps);

    protected override int AffordableWindow(ProblemShape shape) =>
        (int)Math.Sqrt(AffordableProducts / shape.Targets / shape.TotalTrainingRows);

    /// <param name="Low">The weights up to the threshold, laid out [step, intercept and window].</param>
    private sealed record Regimes(double Threshold, double[] Low, double[] High);

    /// <summary>Finds one target's threshold by least squares: over coarse quantiles, then ever closer round the best.</summary>
    private sealed class Search(Trial trial, Origin[] origins, Regression target, Func<bool> proceed)
    {
        private readonly int window = trial.Configuration[Lookback.Window];

        private int Size => trial.Problem.Horizon.Steps * (1 + window);

        public Regimes Best()
        {
            var best = (Regimes: new Regimes(0, new double[Size], new double[Size]), Share: 0.5, Error: double.PositiveInfinity);
            if (!proceed())
            {
                return best.Regimes;
            }

            var (sorted, levels, tried) = (origins.ToArray(), Levels(), new HashSet<double>());
            Array.Sort(levels, sorted);
            for (var share = LeastShare; share < 1 - LeastShare + FinestStep; share += CoarseStep)
            {
                Try(share);
            }

            for (var step = CoarseStep / 2; step > FinestStep; step /= 2)
            {
                var centre = best.Share;
                Try(Math.Max(centre - step, LeastShare));
                Try(Math.Min(centre + step, 1 - LeastShare));
            }

            return best.Regimes;

            void Try(double share)
            {
                var threshold = levels[(int)(share * (levels.Length - 1))];
                if (tried.Add(threshold) && proceed())
                {
                    var below = levels.Count(level => level <= threshold);
                    var low = Regress(sorted[..below]);
                    var high = below < sorted.Length ? Regress(sorted[below..]) : low with { Error = 0 };
                    if (low.Error + high.Error < best.Error)
                    {
                        best = (new(threshold, low.Weights, high.Weights), share, low.Error + high.Error);
                    }
                }
            }
        }

        private double[] Levels()
        {
            var rows = new float[trial.Configuration[Delay]];
            return Array.ConvertAll(origins, origin =>
            {
                trial.Source.History(origin, target.First..(target.First + 1), rows);
                return (double)rows[0];
            });
        }

        private (double[] Weights, double Error) Regress(Origin[] regime)
        {
            var (samples, weights, error) = (new WindowSamples(trial.Source, regime, window, target), new double[Size], 0.0);
            new Ridge(samples, trial.Configuration[LinearModel.Lambda], proceed).Solve(weights);
            var (inputs, truths, changes) = (new double[window], new double[samples.Outputs], new double[samples.Outputs]);
            for (var sample = 0; sample < samples.Count; sample++)
            {
                samples.ReadFeatures(sample, inputs);
                samples.ReadOutputs(sample, truths);
                Ridge.Predict(weights, inputs, changes);
                for (var step = 0; step < truths.Length; step++)
                {
                    error += double.IsNaN(truths[step]) ? 0 : (truths[step] - changes[step]) * (truths[step] - changes[step]);
                }
            }

            return (weights, error);
        }
    }

    private sealed class Switching(FeatureLayout layout, Configuration configuration, Regimes[] targets)
        : RegressionForecaster(Regression.OfEachTarget(layout), configuration[Models.Lookback.Window])
    {
        private readonly int delay = configuration[Delay];

        public override IReadOnlyDictionary<string, StoredArray> Weights() => new Dictionary<string, StoredArray>
        {
            ["regimes"] = StoredRows.Of(
                Array.ConvertAll(targets, double[] (target) => [target.Threshold, .. target.Low, .. target.High]),
                1 + 2 * targets[0].Low.Length),
        };

        protected override void Predict(int regression, ReadOnlySpan<double> inputs, ReadOnlySpan<double> last, Span<double> changes)
        {
            var (threshold, low, high) = targets[regression];
            Ridge.Predict(inputs[^delay] <= threshold ? low : high, inputs, changes);
        }
    }
}
