using Almanac.Models.Kernels;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>A gated recurrent unit over whole sequences, as equation 2 of the LSTNet paper has it.</summary>
internal sealed class Gru
{
    private readonly WeightSet weights;
    private readonly int hidden;
    private readonly Activation activation;

    // The gates' columns are those of r, then those of u.
    private readonly Weight inputGates, stateGates, gateBias, inputCandidate, stateCandidate, candidateBias;
    private readonly PackedWeights packed;
    private readonly LibraryRecurrence<GRU> library;

    /// <param name="activation">ReLU or tanh. Only the second is a cell that cuDNN runs.</param>
    public Gru(WeightSet weights, string name, int inputs, int hidden, Activation activation)
    {
        ArgumentOutOfRangeException.ThrowIfEqual(activation, Activation.None);
        (this.weights, this.hidden, this.activation) = (weights, hidden, activation);
        inputGates = weights.Uniform($"{name}.input-gates", [inputs, 2 * hidden], inputs);
        stateGates = weights.Uniform($"{name}.state-gates", [hidden, 2 * hidden], hidden);
        gateBias = weights.Zeros($"{name}.gate-bias", [2 * hidden]);
        inputCandidate = weights.Uniform($"{name}.input-candidate", [inputs, hidden], inputs);
        stateCandidate = weights.Uniform($"{name}.state-candidate", [hidden, hidden], hidden);
        candidateBias = weights.Zeros($"{name}.candidate-bias", [hidden]);
        packed = weights.Track(new PackedWeights(() =>
        [
            cat([inputGates.Value, inputCandidate.Value], 1),
            cat([gateBias.Value, candidateBias.Value]).unsqueeze(0),
            cat([stateGates.Value, stateCandidate.Value], 1),
        ]));
        library = weights.Track(new LibraryRecurrence<GRU>(
            () => CreateModule(inputs),
            () => [Arrange(inputGates, inputCandidate).t(), Arrange(stateGates, stateCandidate).t(), Arrange(gateBias, candidateBias)]));
    }

    /// <summary>From [batch, time, inputs] to the last state, [batch, hidden].</summary>
    /// <param name="start">The state before the first row; null for zeros.</param>
    public Tensor Last(Tensor x, Tensor? start = null) => Run(x, new Sweep(EveryStep: false), start);

    /// <summary>From [batch, time, inputs] to every state, [batch, time, hidden].</summary>
    public Tensor States(Tensor x, Tensor? start = null) => Run(x, new Sweep(EveryStep: true), start);

    /// <summary>The last state of each phase of a period, [batch × skip, hidden], where row t follows from row t - skip.</summary>
    public Tensor LastOfPhases(Tensor x, int skip) => Run(x, new Sweep(EveryStep: false) { Skip = skip }, start: null);

    private static Tensor Phases(Tensor x, int skip)
    {
        var (batch, periods, inputs) = (x.shape[0], x.shape[1] / skip, x.shape[2]);
        return x.narrow(1, x.shape[1] - periods * skip, periods * skip)
            .reshape(batch, periods, skip, inputs).transpose(1, 2).reshape(batch * skip, periods, inputs);
    }

    private Tensor Run(Tensor x, Sweep sweep, Tensor? start)
    {
        if (weights.Placement.HasKernels)
        {
            var cell = activation == Activation.Relu ? CellKind.ReluGru : CellKind.TanhGru;
            var (last, outputs) = Recurrence.Run(weights.Placement.Kernels, cell, hidden, sweep, x, packed.Value, start);
            return outputs ?? last;
        }

        x = sweep.Skip == 1 ? x : Phases(x, sweep.Skip);
        start ??= Placement.Like(x).Zeros(x.shape[0], hidden);
        if (activation == Activation.Tanh)
        {
            var (outputs, last) = library.Module.call(x, start.unsqueeze(0).contiguous());
            return sweep.EveryStep ? outputs : last.squeeze(0);
        }

        var states = StepByStep(x, start);
        return sweep.EveryStep ? stack(states, dim: 1) : states[^1];
    }

    private Tensor[] StepByStep(Tensor x, Tensor h)
    {
        var (batch, time) = (x.shape[0], x.shape[1]);
        var rows = x.transpose(0, 1).reshape(time * batch, -1);
        var gatesFromInput = gateBias.Value.addmm(rows, inputGates.Value).view(time, batch, -1).unbind();
        var candidateFromInput = candidateBias.Value.addmm(rows, inputCandidate.Value).view(time, batch, -1).unbind();

        var states = new Tensor[time];
        for (var t = 0; t < time; t++)
        {
            var gates = gatesFromInput[t].addmm(h, stateGates.Value).sigmoid().chunk(2, dim: 1);
            var (r, u) = (gates[0], gates[1]);
            var c = activation.Apply(candidateFromInput[t].PlusProduct(r, h.mm(stateCandidate.Value)));
            states[t] = h = h.lerp(c, u);
        }

        return states;
    }

    private GRU CreateModule(int inputs)
    {
        var module = nn.GRU(inputs, hidden, batchFirst: true, device: weights.Placement.Device, dtype: weights.Placement.Type);
        module.flatten_parameters();
        return module;
    }

    // libtorch's second gate is 1 - u.
    private Tensor Arrange(Weight gates, Weight candidate) =>
        cat([gates.Value.narrow(-1, 0, hidden), gates.Value.narrow(-1, hidden, hidden).neg(), candidate.Value], -1);
}
