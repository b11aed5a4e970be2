using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>A GRU whose state at row t follows from that at row t - skip: one sequence for each phase of a period.</summary>
internal sealed class SkipGru(WeightSet weights, string name, int inputs, int hidden, int skip, Activation activation)
{
    private readonly Gru gru = new(weights, name, inputs, hidden, activation);

    /// <summary>From [batch, time, inputs] to the states of the last skip rows, oldest first: [batch, skip × hidden].</summary>
    public Tensor Last(Tensor x) => gru.LastOfPhases(x, skip).view(-1, skip * hidden);
}
