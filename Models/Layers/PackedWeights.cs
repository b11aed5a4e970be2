using Almanac.Models.Kernels;
using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>A layer's weights as the one padded matrix that its kernel reads. Autograd carries the gradient back through it.</summary>
/// <param name="blocks">Matrices, to be stacked. The first is the widest.</param>
internal sealed class PackedWeights(Func<Tensor[]> blocks) : IWeightCopy
{
    private readonly Lock gate = new();
    private volatile Tensor? packed;

    /// <summary>Call inside a dispose scope. Outside training, any number of threads share one copy.</summary>
    public Tensor Value => is_grad_enabled() ? Pack() : packed ?? Keep();

    public void Outdate()
    {
        packed?.Dispose();
        packed = null;
    }

    public void HandBackGradients()
    {
    }

    public void Dispose() => Outdate();

    private Tensor Keep()
    {
        lock (gate)
        {
            return packed ??= Pack().DetachFromDisposeScope();
        }
    }

    private Tensor Pack()
    {
        var all = blocks();
        var columns = Rows.Padded((int)all[0].shape[1]);
        return cat([.. all.Select(block => nn.functional.pad(block, [0, columns - block.shape[1]]))]);
    }
}
