using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Tuning;

namespace Almanac.Models.Recurrent;

/// <summary>
/// What the recurrent networks share. All depart from their papers alike: they have outputs for every forecast step; covariates
/// are further input columns, and the known ones of a forecast row add a term of their own; the last dense layer starts at zero,
/// and an AR part as "repeat the last value".
/// </summary>
internal abstract class RecurrentModel : NetworkModel
{
    /// <summary>As the authors of LSTNet set them.</summary>
    protected const int UsualPeriod = 24, UsualKernel = 6;

    public sealed override Covariates Covariates => Covariates.Past | Covariates.Known;

    protected static IntParameter Filters { get; } = new("filters", "Filters of the convolution; as hidden unless set", 1, 4096);

    protected static IntParameter Kernel { get; } = new("kernel", "Rows under a filter; 0 for no convolution", 0, Lookback.MostRows);

    protected static IntParameter ArWindow { get; } = new("ar-window", "Rows that the AR part reads; 0 for none", 0, Lookback.MostRows);

    protected static IntParameter LstmLayers { get; } = new("layers", "LSTM layers, one upon another", 1, 8) { Default = 1 };

    protected static ChoiceParameter Update { get; } = new("activation", "The GRUs' hidden update", ["relu", "tanh"]) { Default = "relu" };

    /// <summary>The parameters that count rows of the window.</summary>
    protected virtual IReadOnlyList<IntParameter> Spans => [ArWindow];

    protected static T Chosen<T>(Configuration configuration, ChoiceParameter parameter)
        where T : struct, Enum => Enum.Parse<T>(configuration[parameter].Replace("-", ""), ignoreCase: true);

    protected static int SetOrZero(Configuration configuration, IntParameter parameter) =>
        configuration.Values.ContainsKey(parameter.Name) ? configuration[parameter] : 0;

    protected static IEnumerable<int> PowersOfTwo(int first, int last) => Enumerable.Range(first, last - first + 1).Select(n => 1 << n);

    /// <summary>Those of a paper's lengths that the training rows allow, or else the longest that they do.</summary>
    protected static int[] Fitting(ProblemShape shape, IEnumerable<int> lengths) =>
        [.. lengths.Where(rows => rows <= Lookback.Longest(shape)).DefaultIfEmpty(Lookback.Longest(shape))];

    protected static Grid OverWindows(ProblemShape shape, params IEnumerable<int> windows) =>
        Grid.Defaults.Over(Lookback.Window, Fitting(shape, windows).Select(rows => (ParameterValue)rows));

    /// <summary>A paper's losses are for real values; 0/1 targets keep cross-entropy.</summary>
    protected static Grid OverLosses(ProblemShape shape, params IEnumerable<ParameterValue> losses) =>
        shape.HasBinaryTargets ? Grid.Defaults : Grid.Defaults.Over(TrainingParameters.Loss, losses);

    /// <summary>Section 6.3 of the TPA-LSTM paper: three layers, with about five million weights in all.</summary>
    protected static Grid MusicGrid(ProblemShape shape) => OverWindows(shape, 16)
        .Over(LstmLayers, 3).Over(Hidden, 480).Over(TrainingParameters.LearningRate, 1e-5);

    /// <summary>How many states an attention over the earlier ones has. A window of one row has only its last to offer.</summary>
    protected static int RowsBeforeLast(int window) => Math.Max(1, window - 1);

    protected static StackedLstm BuildLstm(Configuration configuration, NetworkShape shape, WeightSet weights) => new(
        weights, "lstm", shape.Layout.Count, configuration[Hidden], configuration[LstmLayers], new Dropout(configuration[DropoutRate]));

    protected static Bypass BuildBypass(Configuration configuration, NetworkShape shape, WeightSet weights) =>
        new(weights, shape, configuration[ArWindow], configuration[Hidden]);

    protected static Readout BuildReadout(Configuration configuration, NetworkShape shape, WeightSet weights, int inputs) => new(
        shape,
        new Dropout(configuration[DropoutRate]),
        Dense.StartingAtZero(weights, "head", inputs, shape.Steps * shape.Layout.Targets),
        BuildBypass(configuration, shape, weights));

    /// <summary>Whether there is an AR part when ar-window is not set, which is where the paper has one.</summary>
    protected virtual bool HasArPart(ProblemShape shape) => false;

    /// <summary>The window when none is set. It grows to fit the spans that are.</summary>
    protected virtual int SuitedWindow(Configuration configuration, ProblemShape shape) => Lookback.Suited(shape);

    protected override Configuration SuitNetwork(Configuration configuration, ProblemShape shape)
    {
        var longestSet = Spans.Max(span => SetOrZero(configuration, span));
        configuration = configuration.OrDefault(Lookback.Window, Math.Max(SuitedWindow(configuration, shape), longestSet));
        return configuration.OrDefault(ArWindow, HasArPart(shape) ? Math.Min(UsualPeriod, configuration[Lookback.Window]) : 0);
    }

    protected override string? WhyInconsistent(Configuration configuration) => Spans
        .Where(span => configuration[span] > configuration[Lookback.Window])
        .Select(span => $"Too short a window for {span.Name}: needs {configuration[span]}, has {configuration[Lookback.Window]}.")
        .FirstOrDefault();
}
