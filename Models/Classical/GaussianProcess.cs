using System.Numerics.Tensors;
using Almanac.Models.Files;
using Almanac.Models.Linear;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using Almanac.Tuning;

namespace Almanac.Models.Classical;

/// <summary>
/// GP of the LSTNet paper (Lai et al. 2018, section 4.1): the posterior mean of a Gaussian process over windows, with an RBF kernel.
/// Unlike the paper's, it reads covariates, its prior mean is the last value plus a fitted constant, and its distance is a mean over
/// the inputs, so that one bandwidth suits every window. With more training windows than <c>basis</c> it is the subset of regressors
/// approximation: the mean is a sum of kernels at that many evenly spaced windows, fitted to all windows.
/// </summary>
internal sealed class GaussianProcess : ClosedFormModel
{
    private const double AffordableProducts = 2e7, AffordableInputs = 1200;

    /// <summary>Keeps the kernel matrix of near-equal windows positive.</summary>
    private const double Jitter = 1e-9;

    private static readonly RealParameter Bandwidth =
        new("bandwidth", "The kernel's width, as a root mean square distance between scaled windows", 1e-6, 1e6) { Default = 2 };

    private static readonly RealParameter Noise = new("noise", "The noise's variance, against the kernel's 1", 0, 1e12) { Default = 1 };

    private static readonly IntParameter Basis =
        new("basis", "The most training windows that carry a kernel; exact when there are no more", 1, 100_000) { Default = 500 };

    public override string Name => "gp";

    public override string Summary => "A Gaussian process over the history of all series and covariates";

    public override bool IsTriedByDefault => false;

    public override Covariates Covariates => Covariates.Past | Covariates.Known;

    public override IReadOnlyList<Parameter> Parameters { get; } = [Lookback.Window, Bandwidth, Noise, Basis, Scaling.Parameter];

    public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults.Over(Bandwidth, 2, 16).Over(Noise, 1, 0.1, 30);

    public override Grid PaperGrid(ProblemShape shape) => PaperWindows.Over(Bandwidth, PaperPowers).Over(Noise, PaperPowers);

    public override Forecaster Load(SavedModel saved)
    {
        var (regression, window) = (new Regression(0, saved.Layout), saved.Configuration[Lookback.Window]);
        var kernels = new RadialKernels(saved.Rows("basis", regression.Inputs(window, saved.Horizon)), saved.Configuration[Bandwidth]);
        var weights = StoredArray.Find(saved.Weights, "weights", regression.Outputs(saved.Horizon), 1 + kernels.Count);
        return new PosteriorMean(regression, window, kernels, weights.ToDoubles());
    }

    protected override Forecaster Fit(Trial trial, Origin[] origins, Func<bool> proceed)
    {
        var (regression, window) = (new Regression(0, trial.Source.Layout), trial.Configuration[Lookback.Window]);
        var samples = new WindowSamples(trial.Source, origins, window, regression);
        var kernels = new RadialKernels(EvenlySpaced(samples, trial.Configuration[Basis]), trial.Configuration[Bandwidth]);
        var (width, factor) = (1 + kernels.Count, new Matrix(kernels.Count, kernels.Count));
        var weights = new double[samples.Outputs * width];
        for (var row = 0; row < kernels.Count; row++)
        {
            kernels.At(kernels.Centres[row], factor[row]);
        }

        // With K = UᵀU, the prior on the weights of the features U⁻ᵀk is white, which makes the posterior mean a ridge regression.
        Ridge.Factor(factor, Jitter, firstPenalised: 0);
        new Ridge(new Whitened(samples, kernels, factor), trial.Configuration[Noise], proceed).Solve(weights);
        for (var output = 0; output < samples.Outputs; output++)
        {
            Cholesky.SolveUpper(factor, weights.AsSpan(output * width + 1, kernels.Count));
        }

        return new PosteriorMean(regression, window, kernels, weights);
    }

    protected override double Bytes(Configuration configuration, FeatureLayout layout, Horizon horizon, long samples)
    {
        var (regression, basis) = (new Regression(0, layout), (double)Math.Min(configuration[Basis], samples));
        return Ridge.Bytes(samples, basis, regression.Outputs(horizon))
            + sizeof(double) * basis * (basis + 4 * regression.Inputs(configuration[Lookback.Window], horizon));
    }

    protected override int AffordableWindow(ProblemShape shape) =>
        WindowOf(Math.Min(AffordableInputs, AffordableProducts / shape.TotalTrainingRows), shape);

    private static double[][] EvenlySpaced(WindowSamples samples, int most)
    {
        var chosen = new double[Math.Min(most, samples.Count)][];
        var stride = (double)samples.Count / chosen.Length;
        for (var i = 0; i < chosen.Length; i++)
        {
            // One from each stretch, at a place that moves by the golden ratio: a fixed one could meet a single phase of a period.
            var (first, end) = ((int)(i * stride), (int)((i + 1) * stride));
            samples.ReadFeatures(first + (int)(i * 0.6180339887 % 1 * (end - first)), chosen[i] = new double[samples.Features]);
        }

        return chosen;
    }

    private sealed record RadialKernels(double[][] Centres, double Width)
    {
        public int Count => Centres.Length;

        public void At(ReadOnlySpan<double> inputs, Span<double> into)
        {
            for (var i = 0; i < Count; i++)
            {
                var distance = TensorPrimitives.Distance(inputs, Centres[i]) / Width;
                into[i] = Math.Exp(-distance * distance / (2 * inputs.Length));
            }
        }
    }

    private sealed class Whitened(WindowSamples windows, RadialKernels kernels, Matrix factor) : ISamples
    {
        private readonly double[] inputs = new double[windows.Features];

        public int Count => windows.Count;

        public int Features => kernels.Count;

        public int Outputs => windows.Outputs;

        public void ReadFeatures(int sample, Span<double> into)
        {
            windows.ReadFeatures(sample, inputs);
            kernels.At(inputs, into);
            Cholesky.SolveLower(factor, into);
        }

        public void ReadOutputs(int sample, Span<double> into) => windows.ReadOutputs(sample, into);
    }

    /// <param name="weights">Laid out [output, constant and kernels].</param>
    private sealed class PosteriorMean(Regression all, int window, RadialKernels kernels, double[] weights)
        : RegressionForecaster([all], window)
    {
        public override IReadOnlyDictionary<string, StoredArray> Weights() => new Dictionary<string, StoredArray>
        {
            ["basis"] = StoredRows.Of(kernels.Centres, kernels.Centres[0].Length),
            ["weights"] = StoredArray.Of(weights, weights.Length / (1 + kernels.Count), 1 + kernels.Count),
        };

        protected override void Predict(int regression, ReadOnlySpan<double> inputs, ReadOnlySpan<double> last, Span<double> changes)
        {
            var features = new double[kernels.Count];
            kernels.At(inputs, features);
            Ridge.Predict(weights, features, changes);
        }
    }
}
