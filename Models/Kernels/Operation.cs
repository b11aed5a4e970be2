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
        return wanted.Contains(true)
            ? [.. Node.apply([.. inputs.Where((_, i) => wanted[i]), new Call(this, inputs, wanted)])]
            : Forward(inputs, training: false);
    }

    /// <summary>Checks every shape, since an exception in the backward pass would end the process.</summary>
    /// <param name="training">Whether to keep what <see cref="Backward"/> needs.</param>
    protected abstract Tensor[] Forward(Tensor[] inputs, bool training);

    /// <summary>From the outputs' gradients to the inputs'. Those that are not wanted may be null.</summary>
    protected abstract Tensor?[] Backward(Tensor[] inputs, bool[] wanted, Tensor[] gradients);

    private sealed record Call(Operation Operation, Tensor[] Inputs, bool[] Wanted);

    private sealed class Node : autograd.MultiTensorFunction<Node>
    {
        public override string Name => "AlmanacKernel";

        public override List<Tensor> forward(autograd.AutogradContext ctx, params object[] vars)
        {
            var call = (Call)vars[^1];
            ctx.save_data(nameof(Call), call);
            ctx.save_for_backward([.. call.Inputs]);
            return [.. call.Operation.Forward(call.Inputs, training: true)];
        }

        public override List<Tensor> backward(autograd.AutogradContext ctx, List<Tensor> grad_outputs)
        {
            var call = (Call)ctx.get_data(nameof(Call));
            var gradients = call.Operation.Backward(
                [.. ctx.get_saved_variables()], call.Wanted, [.. grad_outputs.Select(gradient => gradient.contiguous())]);
            return [.. gradients.Where((_, i) => call.Wanted[i]).Select(gradient => gradient!), null!];
        }
    }
}
