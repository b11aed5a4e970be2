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

    /// <summary>A network that takes series one by one forecasts about this many in a pass.</summary>
    private const int ForecastSeries = 256;

    private const int FewestPromisingRows = 2000, LikelyEpochs = 12, UsualLayers = 12;

    /// <summary>Limits on <see cref="INetwork.KeptValues"/>: for the windows of one pass on a CPU, and for a single window.</summary>
    private const long KeptPieceValues = 30_000_000, MostKeptValues = 100_000_000;

    public sealed override ModelKind Kind => ModelKind.Network;

    public sealed override IReadOnlyList<Parameter> Parameters =>
    [
        .. SharedAnd(OwnParameters).Select(parameter =>
            OwnDefaults.Values.TryGetValue(parameter.Name, out var own) ? parameter with { Default = own }
            : SuitedToData.Contains(parameter) ? parameter with { Default = null }
            : parameter),
    ];

    protected static IntParameter Hidden { get; } = new("hidden", "Units of the main layer", 1, 4096) { Default = 32 };

    protected static RealParameter DropoutRate { get; } =
        new("dropout", "Share of units dropped in training", 0, 0.95) { Default = 0.1 };

    protected abstract IReadOnlyList<Parameter> OwnParameters { get; }

    protected virtual double PromiseOnLongData => 0.04;

    /// <summary>The shared parameters for which this model has another default.</summary>
    protected virtual Configuration OwnDefaults => Configuration.Empty;

    /// <summary>The shared parameters that <see cref="SuitNetwork"/> fills in for this model, in place of their fixed defaults.</summary>
    protected virtual IReadOnlyList<Parameter> SuitedToData => [];

    /// <summary>Around the defaults. Whatever the point, the weights are averaged and the loss suits the metric.</summary>
    public override Space SearchSpace(ProblemShape shape)
    {
        var usual = Complete(DefaultGrid(shape)[0], shape);
        var (window, hidden, rate) = (usual[Lookback.Window], usual[Hidden], usual[TrainingParameters.LearningRate]);
        var windows = ((int[])[window / 2, window, 2 * window])
            .Where(rows => rows == window || (rows >= 1 && rows <= Lookback.Longest(shape) && Allows(rows)));
        var loss = TrainingParameters.LossForMetric(shape);
        var space = Space.Of(DefaultGrid(shape))
            .Over(Lookback.Window, [.. windows])
            .Between(Hidden, hidden / 2, 3 * hidden, logarithmic: true)
            .Between(TrainingParameters.LearningRate, rate / 5, 3 * rate, logarithmic: true)
            .Over(DropoutRate, 0, 0.1, 0.3)
            .Over(InputParameters.Calendar, shape.Cycles.Count > 0, false)
            .Over(TrainingParameters.Loss, loss, loss == "l2" ? "l1" : loss)
            .Over(TrainingParameters.Averaging, 0.999)
            .Over(TrainingParameters.KeepLatest, true)
            .Over(TrainingParameters.WeighSeries, true);
        return shape.HasBinaryTargets ? space : space
            .Over(InputParameters.Normalise, [.. InputParameters.Normalise.Choices])
            .Over(Scaling.Parameter, "z-score", shape.IsNeverNegative ? "log" : "z-score");

        bool Allows(int rows) => WhyUnfit(Complete(DefaultGrid(shape)[0].With(Lookback.Window.Name, rows), shape), shape) is null;
    }

    /// <summary>Small unless a model says otherwise: few networks beat a ridge regression in the time that a search has.</summary>
    public override double Promise(ProblemShape shape) => shape.TotalTrainingRows < FewestPromisingRows ? 0 : PromiseOnLongData;

    public sealed override double Seconds(Configuration configuration, ProblemShape shape)
    {
        var (step, window) = Cost(configuration, shape);
        var (steps, series) = (LikelySteps(configuration, shape), Math.Min(SeriesPerWindow(configuration) ?? shape.Targets, shape.Targets));
        var passes = 2 + steps / TrainingParameters.EpochSteps(configuration, Math.Max(1, shape.TotalTrainingRows));
        var scoredOrigin = window * shape.Targets / series / 3 + Pace.ScoredValue * shape.Horizon.Steps * shape.Targets;
        return Pace.Start + steps * (step + configuration[TrainingParameters.Batch] * window)
            + passes * shape.ScoredOrigins / 2 * scoredOrigin;
    }

    public sealed override string? WhyUnfit(Configuration configuration, ProblemShape shape) =>
        Lookback.WhyTooLong(configuration[Lookback.Window], shape)
        ?? WhyInconsistent(configuration)
        ?? TrainingParameters.WhyUnfit(configuration, shape)
        ?? WhyTooBig(configuration, GuessLayout(configuration, shape), shape.Horizon);

    public sealed override Fitted? Fit(Trial trial)
    {
        var network = PlaceForTraining(trial.Spec, trial.Source);
        Fitted? fitted = null;
        try
        {
            using var loop = new TrainingLoop(trial, network);
            return fitted = loop.Run();
        }
        finally
        {
            Workspace.ReleaseIdle();
            if (fitted is null)
            {
                network.Dispose();
            }
        }
    }

    public sealed override Fitted? Refit(Trial trial, ScoredModel scored)
    {
        using var refit = new NetworkRefit(trial, scored, source => PlaceForTraining(trial.Spec, source));
        return refit.Run();
    }

    public sealed override Forecaster Load(SavedModel saved)
    {
        if (WhyTooBig(saved.Configuration, saved.Layout, saved.Horizon) is { } reason)
        {
            throw new AlmanacException($"The model file is damaged. {reason}");
        }

        var placement = Placement.Of("cpu", saved.Weights.Values.Any(array => array.IsDouble));
        var forecaster = Place(saved.Configuration, saved.Transform, saved.Horizon, placement, accumulation: 1);
        try
        {
            forecaster.Restore(saved.Weights);
            return forecaster;
        }
        catch
        {
            forecaster.Dispose();
            throw;
        }
    }

    protected static FeatureLayout GuessLayout(Configuration configuration, ProblemShape shape) =>
        InputParameters.Extend(FeatureLayout.Guess(shape), shape.Cycles, configuration);

    protected sealed override Configuration Suit(Configuration configuration, ProblemShape shape) =>
        TrainingParameters.Suit(SuitNetwork(configuration, shape), shape);

    /// <summary>Fills in the window and those of the model's own parameters that have no fixed default.</summary>
    protected virtual Configuration SuitNetwork(Configuration configuration, ProblemShape shape) =>
        configuration.OrDefault(Lookback.Window, Lookback.Suited(shape));

    /// <summary>Why the parameters do not fit each other, or null when they do.</summary>
    protected virtual string? WhyInconsistent(Configuration configuration) => null;

    /// <summary>Those that bring it close to its best.</summary>
    protected virtual double LikelySteps(Configuration configuration, ProblemShape shape) =>
        (double)Math.Min(configuration[TrainingParameters.Epochs], LikelyEpochs)
        * TrainingParameters.EpochSteps(configuration, Math.Max(1, shape.TotalTrainingRows));

    /// <summary>The seconds of a training step whatever its size, and those of each window in it.</summary>
    protected virtual (double Step, double Window) Cost(Configuration configuration, ProblemShape shape)
    {
        var (weights, kept, _) = Size(configuration, GuessLayout(configuration, shape), shape.Horizon);
        var products = kept * configuration[Hidden] + weights;
        return (UsualLayers * Pace.Layer + weights * Pace.Value, kept * Pace.Value + products * Pace.Product);
    }

    /// <summary>For a network that takes each target by itself, the most that a training window holds. Null for any other.</summary>
    protected virtual int? SeriesPerWindow(Configuration configuration) => null;

    /// <summary>Declares the layers. It makes no tensor, so that a network can be sized without libtorch.</summary>
    protected abstract INetwork Build(Configuration configuration, NetworkShape shape, WeightSet weights);

    private static Parameter[] SharedAnd(IEnumerable<Parameter> own) =>
        [Lookback.Window, Hidden, .. own, DropoutRate, Scaling.Parameter, .. InputParameters.All, .. TrainingParameters.All];

    private (long Weights, double KeptValues, bool NeedsWholeBatch) Size(Configuration configuration, FeatureLayout layout, Horizon horizon)
    {
        using var weights = new WeightSet();
        var window = configuration[Lookback.Window];
        var network = Build(configuration, new NetworkShape(window, layout, horizon.Steps), weights);

        // Any network holds its input, and a recurrent layer's gates and states with their gradients.
        var kept = Math.Max(network.KeptValues, window * (layout.Count + 8.0 * configuration[Hidden]));
        return (weights.Count, kept, weights.NeedsWholeBatch);
    }

    private string? WhyTooBig(Configuration configuration, FeatureLayout layout, Horizon horizon)
    {
        var (weights, kept, needsWholeBatch) = Size(configuration, layout, horizon);
        var (least, needed) = needsWholeBatch
            ? ("a whole batch, which batch norm reads at once", kept * configuration[TrainingParameters.Batch])
            : ("one window", kept);
        return weights > MostWeights ? $"Too little room for the weights: needs {weights}, has {MostWeights}."
            : needed > MostKeptValues ? $"Too little room for the values of {least}: needs {needed:F0}, has {MostKeptValues}."
            : null;
    }

    private NetworkForecaster PlaceForTraining(TrialSpec spec, WindowSource source)
    {
        // Only now is it known how many features the categories have.
        var layout = InputParameters.Extend(source.Layout, source.Transform.Cycles, spec.Configuration);
        if (WhyTooBig(spec.Configuration, layout, source.Horizon) is { } reason)
        {
            throw new TrialFailedException(reason);
        }

        NativeHeap.KeepFreedMemory();
        var placement = Placement.Of(spec.Device, spec.DoublePrecision);
        return Place(spec.Configuration, source.Transform, source.Horizon, placement, spec.Accumulation);
    }

    private NetworkForecaster Place(
        Configuration configuration, InputTransform transform, Horizon horizon, Placement placement, int accumulation)
    {
        var (weights, window) = (new WeightSet(), configuration[Lookback.Window]);
        var layout = InputParameters.Extend(transform.Layout, transform.Cycles, configuration);
        var network = Build(configuration, new NetworkShape(window, layout, horizon.Steps) { FirstStep = horizon.FirstStep }, weights);
        weights.Place(placement);

        var series = SeriesPerWindow(configuration);
        var piece = weights.NeedsWholeBatch ? configuration[TrainingParameters.Batch] : PieceOrigins();
        return new NetworkForecaster(network, weights, new Feeding(window, piece)
        {
            ForecastOrigins = series is null || !placement.IsCpu ? piece : (int)Math.Clamp(Keepable(), 1, MostForecast()),
            FewestRows = Math.Max(1, window - (int)(window * configuration[InputParameters.Padding])),
            Series = series < layout.Targets ? series : null,
            Calendar = configuration[InputParameters.Calendar],
            Normalisation = transform.HasBinaryTargets ? Normalisation.None : InputParameters.NormalisationOf(configuration),
        });

        long Keepable() => KeptPieceValues / Math.Max(1, network.KeptValues);

        int MostForecast() => Math.Max(1, ForecastSeries / layout.Targets);

        int PieceOrigins()
        {
            var most = (configuration[TrainingParameters.Batch] - 1) / Math.Max(1, accumulation) + 1;
            var fitting = !placement.IsCpu || series is not null ? most
                : placement.HasKernels ? KernelPieceValues / ((long)window * Math.Max(layout.Count, 3 * configuration[Hidden]))
                : PlainPieceValues / ((long)window * layout.Count);
            fitting = placement.IsCpu ? Math.Min(fitting, Keepable()) : fitting;

            // Equal pieces, so that none is left with a few windows.
            var pieces = (most - 1) / Math.Max(1, fitting) + 1;
            return (int)((most - 1) / pieces + 1);
        }
    }
}
