using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Tuning;
using static TorchSharp.torch;

namespace Almanac.Models.Recurrent;

/// <summary>
/// Shih, Sun and Lee, "Temporal Pattern Attention for Multivariate Time Series Forecasting" (2019), sections 4 and 6.8.
/// Departures: those of <see cref="RecurrentModel"/>; the filters are a row shorter than the window, since H holds the states
/// before the last; there are as many filters as units unless set, where the paper has 32.
/// </summary>
internal sealed class TpaLstm : RecurrentModel
{
    private static readonly ChoiceParameter Attend = new(
        "attention", "What is weighed: each unit's filter values, each filter's values, or each unit's states",
        ["position", "filter", "without-cnn"])
    { Default = "position" };

    private static readonly ChoiceParameter Weigh =
        new("weighting", "How scores become weights; concat keeps every row instead", ["sigmoid", "softmax", "concat"])
        { Default = "sigmoid" };

    private enum Rows
    {
        Position,
        Filter,
        WithoutCnn,
    }

    private enum Weighting
    {
        Sigmoid,
        Softmax,
        Concat,
    }

    public override string Name => "tpa-lstm";

    public override string Summary => "An LSTM with attention over the temporal patterns of its units, beside a linear autoregression";

    protected override IReadOnlyList<Parameter> OwnParameters => [LstmLayers, Filters, Attend, Weigh, ArWindow];

    public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults.Over(Hidden, 32, 12);

    /// <summary>Section 6.3, which has one grid for music, one for periodic data and one for the rest.</summary>
    public override Grid PaperGrid(ProblemShape shape)
    {
        if (shape.HasBinaryTargets)
        {
            return MusicGrid(shape).Over(Filters, 32);
        }

        var (grid, decaySteps) = shape.Periods.Count > 0
            ? (OverWindows(shape, 24, 48, 96, 120, 144, 168).Over(Hidden, 25, 45, 70).Over(TrainingParameters.LearningRate, 0.001),
                new[] { 200, 300, 500, 1000 })
            : (OverWindows(shape, 30, 60).Over(Hidden, 6, 12).Over(TrainingParameters.LearningRate, 0.003), [120, 200]);

        // The paper's step size falls by 0.995 every so many steps, and ours once an epoch.
        var training = Complete(Configuration.Empty, shape);
        var epochSteps = Math.Min(
            training[TrainingParameters.EpochBatches], (double)shape.TotalTrainingRows / training[TrainingParameters.Batch]);
        return grid.Over(Filters, 32).Over(Scaling.Parameter, "max", "global-max").Over(TrainingParameters.Decay, "exponential").Over(
            TrainingParameters.DecayRate, decaySteps.Select(steps => (ParameterValue)Math.Round(Math.Pow(0.995, epochSteps / steps), 4)));
    }

    protected override bool HasArPart(ProblemShape shape) => !shape.HasBinaryTargets;

    protected override Configuration SuitNetwork(Configuration configuration, ProblemShape shape) =>
        base.SuitNetwork(configuration, shape).OrDefault(Filters, configuration[Hidden]);

    protected override INetwork Build(Configuration configuration, NetworkShape shape, WeightSet weights) =>
        new Network(configuration, shape, weights);

    private sealed class Network : INetwork
    {
        private readonly int window;
        private readonly Rows attended;
        private readonly Weighting weighting;
        private readonly StackedLstm lstm;
        private readonly Projection? filters, wa;
        private readonly Projection wh, wv;
        private readonly Readout readout;

        public Network(Configuration configuration, NetworkShape shape, WeightSet weights)
        {
            (window, attended, weighting) = (shape.Window, Chosen<Rows>(configuration, Attend), Chosen<Weighting>(configuration, Weigh));
            var (m, k, w) = (configuration[Hidden], configuration[Filters], RowsBeforeLast(window));
            var (rows, columns) = attended switch { Rows.Position => (m, k), Rows.Filter => (k, m), _ => (m, w) };
            lstm = BuildLstm(configuration, shape, weights);
            filters = attended == Rows.WithoutCnn ? null : new(weights, "filters", w, k);
            wa = weighting == Weighting.Concat ? null : new(weights, "attention", m, columns);
            wh = new(weights, "state", m, m);
            wv = new(weights, "context", wa is null ? int.CreateSaturating((long)rows * columns) : columns, m);
            readout = BuildReadout(configuration, shape, weights, m);
            KeptValues = window * lstm.KeptPerRow + 3L * rows * columns;
        }

        public long KeptValues { get; }

        public Tensor Forward(Batch batch)
        {
            var states = lstm.States(batch.History, batch.Pass);
            var (before, h) = (states.narrow(1, 0, RowsBeforeLast(window)).transpose(1, 2).contiguous(), states.select(1, -1));

            // Equation 10. A filter as long as a row gives one value, so the convolution is a product.
            var rows = filters?.Forward(before) ?? before;
            rows = attended == Rows.Filter ? rows.transpose(1, 2) : rows;

            // Equations 11 to 13.
            var scores = wa is null ? null : rows.DotEach(wa.Forward(h));
            var alpha = weighting == Weighting.Softmax ? scores?.softmax(1) : scores?.sigmoid();
            var v = alpha is null ? rows.flatten(1) : rows.SumBy(alpha);
            if (batch.Log is { } log)
            {
                Note(alpha, log);
            }

            // Equations 14 and 15.
            return readout.Forward(wh.Forward(h).Plus(wv.Forward(v)), batch);
        }

        private void Note(Tensor? alpha, AttentionLog log)
        {
            if (alpha is not null)
            {
                var noun = attended == Rows.Filter ? "filter" : "unit";
                log.ByLabel($"{noun}s", alpha, row => $"{noun} {row + 1}");
            }

            // The avg-DFT of section 6.7, without its constant term.
            if (filters is not null && window > 1)
            {
                log.ByPeriod("filter spectrum", fft.rfft(filters.Matrix, window).abs().mean([0]).narrow(0, 1, window / 2), window);
            }
        }
    }
}
