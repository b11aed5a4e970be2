using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>A GRU whose state at row t follows from that at row t - skip: one sequence for each phase of a period.</summary>
internal sealed class SkipGru(WeightSet weights, string name, int inputs, int hidden, int skip, Activation activation)
{
    private readonly Gru gru = new(weights, name, inputs, hidden, activation);

    /// <summary>From [batch, time, inputs] to the states of the last skip rows, oldest first: [batch, skip × hidden].</summary>
    public Tensor Last(Tensor x)
    {
        var (batch, periods) = (x.shape[0], x.shape[1] / skip);
        var phases = x.narrow(1, x.shape[1] - periods * skip, periods * skip)
            .reshape(batch, periods, skip, inputs).transpose(1, 2);
        return gru.Last(phases.reshape(batch * skip, periods, inputs)).view(batch, skip * hidden);
    }
}
