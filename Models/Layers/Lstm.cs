using Almanac.Models.Kernels;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>An LSTM's output and its memory cells, each [batch, hidden].</summary>
internal sealed record LstmState(Tensor H, Tensor C);

/// <summary>
/// A long short-term memory over whole sequences, in one direction. Two make a bidirectional layer, and a decoder calls one with a row
/// at a time and the state that it last returned.
/// </summary>
internal sealed class Lstm
{
    private readonly WeightSet weights;
    private readonly int hidden;

    // Columns for the gates i and f, the candidate, and the gate o.
    private readonly Weight input, state, bias;

    // Rows for i and f, which see the old cell, and for o, which sees the new.
    private readonly Weight? peepholes;
    private readonly PackedWeights packed;
    private readonly LibraryRecurrence<LSTM> library;

    /// <param name="peepholes">Whether the gates see the cells. Such a cell is not one that cuDNN runs.</param>
    public Lstm(WeightSet weights, string name, int inputs, int hidden, bool peepholes = false)
    {
        (this.weights, this.hidden) = (weights, hidden);
        input = weights.Uniform($"{name}.input", [inputs, 4 * hidden], hidden);
        state = weights.Uniform($"{name}.state", [hidden, 4 * hidden], hidden);
        bias = weights.Uniform($"{name}.bias", [4 * hidden], hidden);
        this.peepholes = peepholes ? weights.Uniform($"{name}.peepholes", [3, hidden], hidden) : null;
        packed = weights.Track(new PackedWeights(() => this.peepholes is { } seeing
            ? [input.Value, bias.Value.unsqueeze(0), state.Value, seeing.Value]
            : [input.Value, bias.Value.unsqueeze(0), state.Value]));
        library = weights.Track(
            new LibraryRecurrence<LSTM>(() => CreateModule(inputs), () => [input.Value.t(), state.Value.t(), bias.Value]));
    }

    /// <summary>Whether it reads from the newest row to the oldest. Its outputs stay in the order of time.</summary>
    public bool Reversed { get; init; }

    /// <summary>From [batch, time, inputs] to the state after the last row read.</summary>
    /// <param name="start">Null for zeros.</param>
    public LstmState Last(Tensor x, LstmState? start = null) => Run(x, start, everyStep: false).Last;

    /// <summary>From [batch, time, inputs] to every output, [batch, time, hidden], and the state after the last row read.</summary>
    public (Tensor Outputs, LstmState Last) States(Tensor x, LstmState? start = null) => Run(x, start, everyStep: true)!;

    private (Tensor? Outputs, LstmState Last) Run(Tensor x, LstmState? start, bool everyStep)
    {
        if (weights.Placement.HasKernels)
        {
            var (both, all) = Recurrence.Run(
                weights.Placement.Kernels, peepholes is null ? CellKind.Lstm : CellKind.PeepholeLstm, hidden,
                new Sweep(everyStep) { Reversed = Reversed }, x, packed.Value, start is null ? null : cat([start.H, start.C], 1));
            return (all, new LstmState(both.narrow(1, 0, hidden), both.narrow(1, hidden, hidden)));
        }

        x = Reversed ? x.flip(1) : x;
        start ??= new LstmState(Placement.Like(x).Zeros(x.shape[0], hidden), Placement.Like(x).Zeros(x.shape[0], hidden));
        var (outputs, last) = peepholes is null ? InOneCall(x, start) : StepByStep(x, start, peepholes.Value.unbind());
        return (!everyStep ? null : Reversed ? outputs.flip(1) : outputs, last);
    }

    private (Tensor Outputs, LstmState Last) InOneCall(Tensor x, LstmState start)
    {
        var (outputs, h, c) = library.Module.call(x, (start.H.unsqueeze(0).contiguous(), start.C.unsqueeze(0).contiguous()));
        return (outputs, new LstmState(h.squeeze(0), c.squeeze(0)));
    }

    private (Tensor Outputs, LstmState Last) StepByStep(Tensor x, LstmState start, Tensor[] sight)
    {
        var (batch, time) = (x.shape[0], x.shape[1]);
        var fromInput = bias.Value.addmm(x.transpose(0, 1).reshape(time * batch, -1), input.Value).view(time, batch, -1).unbind();
        var (outputs, (h, c)) = (new Tensor[time], start);
        for (var t = 0; t < time; t++)
        {
            var sums = fromInput[t].addmm(h, state.Value).chunk(4, dim: 1);
            var (i, f) = (sums[0].PlusProduct(sight[0], c).sigmoid(), sums[1].PlusProduct(sight[1], c).sigmoid());
            c = f.mul(c).PlusProduct(i, sums[2].tanh());
            outputs[t] = h = sums[3].PlusProduct(sight[2], c).sigmoid().mul(c.tanh());
        }

        return (stack(outputs, dim: 1), new LstmState(h, c));
    }

    private LSTM CreateModule(int inputs)
    {
        var module = nn.LSTM(inputs, hidden, batchFirst: true, device: weights.Placement.Device, dtype: weights.Placement.Type);
        module.flatten_parameters();
        return module;
    }
}
