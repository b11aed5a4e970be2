using System.Runtime.CompilerServices;
using static TorchSharp.torch;

namespace Almanac.Models.Kernels;

/// <summary>
/// The rows under a filter are adjacent in memory, so the convolution is one product whose left rows overlap. It is taken once for
/// each row, however many windows hold it. Only a window's head, where the filter reaches into the padding, is the window's own.
/// </summary>
internal sealed unsafe class ConvolutionKernel<TV, TCurve>(int[] starts, int length, int taps, int filters, DropoutMask? mask) : Operation
    where TV : unmanaged, ILanes<TV>
    where TCurve : ICurve
{
    private readonly int padded = Rows.Padded(filters), head = Math.Min(taps - 1, length);
    private int rows, features;

    /// <summary>The shared rows, each at the place of its oldest tap; then the heads, by time and window.</summary>
    private Rows results;

    /// <summary>The windows' first input rows, a window a row.</summary>
    private Rows heads;

    private int Shared => length < taps ? 0 : rows - head;

    private int Results => checked(Shared + head * starts.Length);

    private int Depth => checked(taps * features);

    protected override Tensor[] Forward(Tensor[] tensors, Workspace scratch, Workspace? kept)
    {
        Measure(tensors[0].shape);
        var (x, weights) = (tensors[0].AsRows(rows, features), tensors[1].AsRows(Depth + 1, padded));
        var output = TensorMemory.Empty(starts.Length, length, filters);
        var store = kept ?? scratch;
        (results, heads) = (store.Take(Results, padded), store.Take(starts.Length, head * features));
        for (var window = 0; window < starts.Length; window++)
        {
            new Span<float>(x[starts[window]], head * features).CopyTo(new Span<float>(heads[window], head * features));
        }

        Product<TV>.Set(results, x, weights, Shared, Depth, filters);
        for (var t = 0; t < head; t++)
        {
            var depth = (t + 1) * features;
            Product<TV>.Set(results.From(HeadAt(t)), heads, weights.From(Depth - depth), starts.Length, depth, filters);
        }

        Activate(weights[Depth]);
        Spread(output.AsRows(starts.Length, length, filters));
        return [output];
    }

    protected override Tensor?[] Backward(Tensor[] tensors, bool[] wanted, Tensor[] gradients, Workspace scratch)
    {
        var (gradient, dResults) = (TensorMemory.Zeros(Depth + 1, padded), scratch.Zeros(Results, padded));
        var dWeights = gradient.AsRows(Depth + 1, padded);
        Collect(gradients[0].AsRows(starts.Length, length, filters), dResults, scratch.Take(length, filters));
        Deactivate(dResults, dWeights[Depth]);
        Product<TV>.AddTransposed(dWeights, tensors[0].AsRows(rows, features), dResults, Depth, Shared, filters);
        for (var t = 0; t < head; t++)
        {
            var depth = (t + 1) * features;
            Product<TV>.AddTransposed(dWeights.From(Depth - depth), heads, dResults.From(HeadAt(t)), depth, starts.Length, filters);
        }

        return [null, gradient];
    }

    private void Measure(long[] shape)
    {
        if (shape is not [> 0, > 0] || starts.Length == 0 || length < 1 || taps < 1 || filters < 1
            || starts.Min() < 0 || starts.Max() > shape[0] - length || (mask is not null && mask.Keys.Length != starts.Length))
        {
            throw new ArgumentException($"Cannot convolve {starts.Length} windows of {length} rows in [{string.Join(", ", shape)}].");
        }

        (rows, features) = checked(((int)shape[0], (int)shape[1]));
    }

    private int HeadAt(int t) => Shared + t * starts.Length;

    [MethodImpl(Compile.Inline)]
    private int ResultOf(int window, int t) => t < head ? HeadAt(t) + window : starts[window] + t - head;

    [MethodImpl(Compile.Hot)]
    private void Activate(float* bias)
    {
        for (int row = 0, count = Results; row < count; row++)
        {
            var values = results[row];
            for (nint i = 0; i < filters; i += TV.Count)
            {
                TCurve.Of(TV.Load(values + i) + TV.Load(bias + i)).Store(values + i);
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Deactivate(Rows dResults, float* dBias)
    {
        for (int row = 0, count = Results; row < count; row++)
        {
            float* values = results[row], gradients = dResults[row];
            for (nint i = 0; i < filters; i += TV.Count)
            {
                var gradient = TCurve.Back(TV.Load(values + i), TV.Load(gradients + i));
                gradient.Store(gradients + i);
                (TV.Load(dBias + i) + gradient).Store(dBias + i);
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Spread(Rows output)
    {
        for (var window = 0; window < starts.Length; window++)
        {
            var own = output.From((nint)window * length);
            for (var t = 0; t < length; t++)
            {
                Rows.Copy<TV>(results[ResultOf(window, t)], own[t], filters);
            }

            var values = new Span<float>(own.Start, length * filters);
            mask?.Apply(window, values, values);
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Collect(Rows dOutput, Rows dResults, Rows masked)
    {
        for (var window = 0; window < starts.Length; window++)
        {
            var own = dOutput.From((nint)window * length);
            mask?.Apply(window, new Span<float>(own.Start, length * filters), new Span<float>(masked.Start, length * filters));
            own = mask is null ? own : masked;
            for (var t = 0; t < length; t++)
            {
                Rows.Add<TV>(own[t], dResults[ResultOf(window, t)], filters);
            }
        }
    }
}
