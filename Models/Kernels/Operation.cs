using static TorchSharp.torch;

namespace Almanac.Models.Kernels;

/// <summary>One call of a kernel, as a node of libtorch's graph. Where no gradient is wanted, it leaves autograd out.</summary>
internal abstract class Operation
{
    /// <summary>Call inside a dispose scope. The graph can be run backward once.</summary>
    public Tensor[] Run(params Tensor[] inputs)
    {
        inputs = Array.ConvertAll(inputs, input => input.is_contiguous() ? input : input.contiguous());
        var wanted = is_grad_enabled() ? Array.ConvertAll(inputs, input => input.requires_grad) : [];
        if (wanted.Contains(true))
        {
            return [.. Node.apply([.. inputs.Where((_, i) => wanted[i]), new Call(this, inputs, wanted, new Workspace())])];
        }

        using var scratch = new Workspace();
        return Forward(inputs, scratch, kept: null);
    }

    /// <summary>Checks every shape, since an exception in the backward pass would end the process.</summary>
    /// <param name="kept">Lasts until <see cref="Backward"/> has run. Null outside training.</param>
    protected abstract Tensor[] Forward(Tensor[] inputs, Workspace scratch, Workspace? kept);

    /// <summary>From the outputs' gradients to the inputs'. Those that are not wanted may be null.</summary>
    protected abstract Tensor?[] Backward(Tensor[] inputs, bool[] wanted, Tensor[] gradients, Workspace scratch);

    private sealed record Call(Operation Operation, Tensor[] Inputs, bool[] Wanted, Workspace Kept);

    private sealed class Node : autograd.MultiTensorFunction<Node>
    {
        public override string Name => "AlmanacKernel";

        public override List<Tensor> forward(autograd.AutogradContext ctx, params object[] vars)
        {
            var call = (Call)vars[^1];
            ctx.save_data(nameof(Call), call);
            ctx.save_for_backward([.. call.Inputs]);
            using var scratch = new Workspace();
            return [.. call.Operation.Forward(call.Inputs, scratch, call.Kept)];
        }

        public override List<Tensor> backward(autograd.AutogradContext ctx, List<Tensor> grad_outputs)
        {
            var call = (Call)ctx.get_data(nameof(Call));
            using var kept = call.Kept.IsEmpty ? throw new InvalidOperationException("A kernel runs backward only once.") : call.Kept;
            using var scratch = new Workspace();
            var gradients = call.Operation.Backward(
                [.. ctx.get_saved_variables()], call.Wanted, [.. grad_outputs.Select(gradient => gradient.contiguous())], scratch);
            return [.. gradients.Where((_, i) => call.Wanted[i]).Select(gradient => gradient!), null!];
        }
    }
}
