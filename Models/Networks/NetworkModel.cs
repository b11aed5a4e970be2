using Almanac.Models.Kernels;
using Almanac.Models.Layers;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using Almanac.Tuning;

namespace Almanac.Models.Networks;

/// <summary>A model that the training loop fits. A subclass gives only its own parameters and its network.</summary>
internal abstract class NetworkModel : Model
{
    /// <summary>Training holds five copies of the weights, and a checkpoint four more.</summary>
    private const long MostWeights = 25_000_000;

    /// <summary>
    /// On a CPU, more values than this in a layer's input cost memory and gain no speed. Kernels take more, as windows share rows.
    /// </summary>
    private const long PlainPieceValues = 2_000_000, KernelPieceValues = 8_000_000;

    /// <summary>Limits on <see cref="INetwork.KeptValues"/>: for the windows of one pass on a CPU, and for a single window.</summary>
    private const long KeptPieceValues = 30_000_000, MostKeptValues = 100_000_000;

    public sealed override ModelKind Kind => ModelKind.Network;

    public sealed override IReadOnlyList<Parameter> Parameters =>
    [
        .. SharedAnd(OwnParameters).Select(parameter =>
            OwnDefaults.Values.TryGetValue(parameter.Name, out var own) ? parameter with { Default = own } : parameter),
    ];

    protected static IntParameter Hidden { get; } = new("hidden", "Units of the main layer", 1, 4096) { Default = 32 };

    protected static RealParameter DropoutRate { get; } =
        new("dropout", "Share of units dropped in training", 0, 0.95) { Default = 0.1 };

    protected abstract IReadOnlyList<Parameter> OwnParameters { get; }

    /// <summary>The shared parameters for which this model has another default.</summary>
    protected virtual Configuration OwnDefaults => Configuration.Empty;

    public sealed override string? WhyUnfit(Configuration configuration, ProblemShape shape) =>
        Lookback.WhyTooLong(configuration[Lookback.Window], shape)
        ?? WhyInconsistent(configuration)
        ?? TrainingParameters.WhyUnfit(configuration, shape)
        ?? WhyTooBig(configuration, FeatureLayout.Guess(shape), shape.Horizon);

    public sealed override Fitted? Fit(Trial trial)
    {
        var (spec, source) = (trial.Spec, trial.Source);

        // Only now is it known how many features the categories have.
        if (WhyTooBig(spec.Configuration, source.Layout, source.Horizon) is { } reason)
        {
            throw new TrialFailedException(reason);
        }

        var placement = Placement.Of(spec.Device, spec.DoublePrecision);
        var forecaster = Place(spec.Configuration, source.Layout, source.Horizon, placement, spec.Accumulation);
        Fitted? fitted = null;
        try
        {
            NativeHeap.KeepFreedMemory();
            if (!placement.IsCpu)
            {
                forecaster.KeepOnDevice(source);
            }

            using var loop = new TrainingLoop(trial, forecaster);
            return fitted = loop.Run();
        }
        finally
        {
            Workspace.ReleaseIdle();
            if (fitted is null)
            {
                forecaster.Dispose();
            }
        }
    }

    public sealed override Forecaster Load(SavedModel saved)
    {
        var placement = Placement.Of("cpu", saved.Weights.Values.Any(array => array.IsDouble));
        var forecaster = Place(saved.Configuration, saved.Layout, saved.Horizon, placement, accumulation: 1);
        try
        {
            forecaster.WeightSet.Restore(saved.Weights);
            return forecaster;
        }
        catch
        {
            forecaster.Dispose();
            throw;
        }
    }

    protected sealed override Configuration Suit(Configuration configuration, ProblemShape shape) =>
        TrainingParameters.Suit(SuitNetwork(configuration, shape), shape);

    /// <summary>Fills in the window and those of the model's own parameters that have no fixed default.</summary>
    protected virtual Configuration SuitNetwork(Configuration configuration, ProblemShape shape) =>
        configuration.OrDefault(Lookback.Window, Lookback.Suited(shape));

    /// <summary>Why the parameters do not fit each other, or null when they do.</summary>
    protected virtual string? WhyInconsistent(Configuration configuration) => null;

    /// <summary>Declares the layers. It makes no tensor, so that a network can be sized without libtorch.</summary>
    protected abstract INetwork Build(Configuration configuration, NetworkShape shape, WeightSet weights);

    private static Parameter[] SharedAnd(IEnumerable<Parameter> own) =>
        [Lookback.Window, Hidden, .. own, DropoutRate, Scaling.Parameter, .. TrainingParameters.All];

    private string? WhyTooBig(Configuration configuration, FeatureLayout layout, Horizon horizon)
    {
        using var weights = new WeightSet();
        var window = configuration[Lookback.Window];
        var network = Build(configuration, new NetworkShape(window, layout, horizon.Steps), weights);

        // Any network holds its input, and a recurrent layer's gates and states with their gradients.
        var kept = Math.Max(network.KeptValues, window * (layout.Count + 8.0 * configuration[Hidden]));
        var (least, needed) = weights.NeedsWholeBatch
            ? ("a whole batch, which batch norm reads at once", kept * configuration[TrainingParameters.Batch])
            : ("one window", kept);
        return weights.Count > MostWeights ? $"Too little room for the weights: needs {weights.Count}, has {MostWeights}."
            : needed > MostKeptValues ? $"Too little room for the values of {least}: needs {needed:F0}, has {MostKeptValues}."
            : null;
    }

    private NetworkForecaster Place(
        Configuration configuration, FeatureLayout layout, Horizon horizon, Placement placement, int accumulation)
    {
        var (weights, window) = (new WeightSet(), configuration[Lookback.Window]);
        var network = Build(configuration, new NetworkShape(window, layout, horizon.Steps) { FirstStep = horizon.FirstStep }, weights);
        weights.Place(placement);
        if (weights.NeedsWholeBatch)
        {
            return new NetworkForecaster(network, weights, window, configuration[TrainingParameters.Batch]);
        }

        var piece = (configuration[TrainingParameters.Batch] - 1) / Math.Max(1, accumulation) + 1;
        var fitting = !placement.IsCpu ? piece
            : placement.HasKernels ? KernelPieceValues / ((long)window * Math.Max(layout.Count, 3 * configuration[Hidden]))
            : PlainPieceValues / ((long)window * layout.Count);
        fitting = placement.IsCpu ? Math.Min(fitting, KeptPieceValues / Math.Max(1, network.KeptValues)) : fitting;

        // Equal pieces, so that none is left with a few windows.
        var pieces = (piece - 1) / Math.Max(1, fitting) + 1;
        return new NetworkForecaster(network, weights, window, (int)((piece - 1) / pieces + 1));
    }
}
