using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>
/// A gated recurrent unit over whole sequences, from a state of zeros, as equation 2 of the LSTNet paper has it.
/// </summary>
internal sealed class Gru(WeightSet weights, string name, int inputs, int hidden, Activation activation)
{
    // The gates' columns are those of r, then those of u.
    private readonly Weight inputGates = weights.Uniform($"{name}.input-gates", [inputs, 2 * hidden], inputs);
    private readonly Weight stateGates = weights.Uniform($"{name}.state-gates", [hidden, 2 * hidden], hidden);
    private readonly Weight gateBias = weights.Zeros($"{name}.gate-bias", [2 * hidden]);
    private readonly Weight inputCandidate = weights.Uniform($"{name}.input-candidate", [inputs, hidden], inputs);
    private readonly Weight stateCandidate = weights.Uniform($"{name}.state-candidate", [hidden, hidden], hidden);
    private readonly Weight candidateBias = weights.Zeros($"{name}.candidate-bias", [hidden]);

    /// <summary>From [batch, time, inputs] to the last state, [batch, hidden].</summary>
    public Tensor Last(Tensor x) => Run(x)[^1];

    /// <summary>From [batch, time, inputs] to every state, [batch, time, hidden].</summary>
    public Tensor States(Tensor x) => stack(Run(x), dim: 1);

    private Tensor[] Run(Tensor x)
    {
        var (batch, time) = (x.shape[0], x.shape[1]);
        var rows = x.transpose(0, 1).reshape(time * batch, inputs);
        var gatesFromInput = gateBias.Value.addmm(rows, inputGates.Value).view(time, batch, -1).unbind();
        var candidateFromInput = candidateBias.Value.addmm(rows, inputCandidate.Value).view(time, batch, -1).unbind();

        var (states, h) = (new Tensor[time], Placement.Like(x).Zeros(batch, hidden));
        for (var t = 0; t < time; t++)
        {
            var gates = gatesFromInput[t].addmm(h, stateGates.Value).sigmoid().chunk(2, dim: 1);
            var (r, u) = (gates[0], gates[1]);
            var c = activation.Apply(candidateFromInput[t].PlusProduct(r, h.mm(stateCandidate.Value)));
            states[t] = h = h.lerp(c, u);
        }

        return states;
    }
}
