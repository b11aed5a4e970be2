using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using Almanac.Tuning;
using static TorchSharp.torch;

namespace Almanac.Models.Linear;

/// <summary>
/// Zhang, "Time Series Forecasting Using a Hybrid ARIMA and Neural Network Model" (2003), with a vector autoregression for its linear
/// part, as the LSTNet and MTNet papers compare with it. Departures: the two parts are trained together, and the perceptron reads the
/// window, where Zhang fits it afterwards to the linear part's past errors; training starts from "repeat the last value"; the known
/// covariates of a forecast row add a term of their own.
/// </summary>
internal sealed class VarMlp : NetworkModel
{
    /// <summary>Unless its rows are set, the linear part reads no more of them than take this many weights.</summary>
    private const double AmpleWeights = 1_000_000;

    private static readonly IntParameter ArWindow = new("ar-window", "Rows that the vector autoregression reads", 1, Lookback.MostRows);

    public override string Name => "var-mlp";

    public override string Summary => "A vector autoregression plus a perceptron with one hidden layer";

    public override Covariates Covariates => Covariates.Past | Covariates.Known;

    public override bool IsTriedByDefault => false;

    protected override IReadOnlyList<Parameter> OwnParameters => [ArWindow];

    protected override Configuration OwnDefaults => Configuration.Empty.With(TrainingParameters.LearningRate.Name, 0.001);

    public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults.Over(Hidden, 32, 64);

    public override Grid PaperGrid(ProblemShape shape) =>
        Grid.Defaults.Over(Lookback.Window, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512).Over(Hidden, 32, 50, 100);

    protected override Configuration SuitNetwork(Configuration configuration, ProblemShape shape)
    {
        var fewestRows = configuration.Values.ContainsKey(ArWindow.Name) ? configuration[ArWindow] : 1;
        configuration = configuration.OrDefault(Lookback.Window, Math.Max(Lookback.Suited(shape), fewestRows));
        var affordable = AmpleWeights / FeatureLayout.Guess(shape).Count / shape.Horizon.Steps / shape.Targets;
        return configuration.OrDefault(ArWindow, Math.Clamp((int)affordable, 1, configuration[Lookback.Window]));
    }

    protected override string? WhyInconsistent(Configuration configuration) => configuration[ArWindow] > configuration[Lookback.Window]
        ? $"Too short a window for ar-window: needs {configuration[ArWindow]}, has {configuration[Lookback.Window]}."
        : null;

    protected override INetwork Build(Configuration configuration, NetworkShape shape, WeightSet weights)
    {
        var (rows, hidden, outputs) = (configuration[ArWindow], configuration[Hidden], shape.Steps * shape.Layout.Targets);
        return new Network(
            shape, rows, Dense.StartingAtZero(weights, "var", Values(rows), outputs),
            new Dense(weights, "dense", Values(shape.Window), hidden, Activation.Relu),
            new Readout(
                shape, new Dropout(configuration[DropoutRate]), Dense.StartingAtZero(weights, "head", hidden, outputs),
                new Bypass(weights, shape, arRows: 0, hidden)));

        int Values(long length) => int.CreateSaturating(length * shape.Layout.Count);
    }

    private sealed class Network(NetworkShape shape, int rows, Dense change, Dense dense, Readout head) : INetwork
    {
        public Tensor Forward(Batch batch)
        {
            var linear = change.Forward(batch.History.narrow(1, shape.Window - rows, rows).flatten(1))
                .view(-1, shape.Steps, shape.Layout.Targets).Plus(batch.RecentTargets(1));
            return linear.Plus(head.Forward(dense.Forward(batch.History.flatten(1)), batch));
        }
    }
}
