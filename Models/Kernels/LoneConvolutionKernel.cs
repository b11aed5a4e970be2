using System.Runtime.CompilerServices;
using static TorchSharp.torch;

namespace Almanac.Models.Kernels;

/// <summary>
/// The convolution of one wide window by <see cref="ToomCook"/>, outside training. A block's later rows reach its earlier outputs
/// through rounding, so this would not do for rows that several windows share.
/// </summary>
internal sealed unsafe class LoneConvolutionKernel<TV, TCurve>(int taps, int filters) : Operation
    where TV : unmanaged, ILanes<TV>
    where TCurve : ICurve
{
    private const int Points = ToomCook.Points;

    private readonly int padded = Rows.Padded(filters), outputsABlock = Points + 1 - taps;

    protected override Tensor[] Forward(Tensor[] tensors, Workspace scratch, Workspace? kept)
    {
        if (kept is not null || tensors[0].shape is not [> 0, > 0] || taps is < ToomCook.FewestTaps or > ToomCook.MostTaps || filters < 1)
        {
            throw new ArgumentException($"Cannot take the short way with {taps} taps, or in training.");
        }

        var (length, features) = checked(((int)tensors[0].shape[0], (int)tensors[0].shape[1]));
        var (weights, blocks) = (tensors[1].AsRows(Points * features + 1, padded), (length - 1) / outputsABlock + 1);
        var x = scratch.Zeros(blocks * outputsABlock + taps - 1, Rows.Padded(features));
        tensors[0].AsRows(length, features).CopyTo<TV>(x.From(taps - 1), length, features);

        var (mixed, products) = (scratch.Take(blocks, Rows.Padded(features)), scratch.Take(blocks * Points, padded));
        var ahead = new Lookahead(1);
        for (var point = 0; point < Points; point++)
        {
            Mix(x, ToomCook.FromRows.AsSpan(point * Points, Points), mixed, blocks);
            ahead.Clear();
            ahead.Add(weights[(point + 1) * features], point + 1 < Points ? features * padded : 0);
            Product<TV>.Set(new(products[point], Points * padded), mixed, weights.From(point * features), blocks, features, filters, ahead);
        }

        var output = TensorMemory.Empty(1, length, filters);
        Finish(products, weights[Points * features], scratch.Take(1, padded).Start, output.AsRows(1, length, filters), length);
        return [output];
    }

    protected override Tensor?[] Backward(Tensor[] tensors, bool[] wanted, Tensor[] gradients, Workspace scratch) =>
        throw new NotSupportedException("The forward pass refuses to train.");

    /// <summary>The sum of some rows, each times its factor, at one vector of columns.</summary>
    [MethodImpl(Compile.Inline)]
    private static TV Combine(float* first, nint stride, float* factors)
    {
        var (even, odd) = (TV.All(factors[0]) * TV.Load(first), TV.All(factors[1]) * TV.Load(first + stride));
        for (var row = 2; row < Points; row += 2)
        {
            even = TV.MultiplyAdd(TV.All(factors[row]), TV.Load(first + row * stride), even);
            odd = TV.MultiplyAdd(TV.All(factors[row + 1]), TV.Load(first + (row + 1) * stride), odd);
        }

        return even + odd;
    }

    [MethodImpl(Compile.Hot)]
    private void Mix(Rows x, ReadOnlySpan<float> factors, Rows mixed, int blocks)
    {
        fixed (float* shares = factors)
        {
            for (var block = 0; block < blocks; block++)
            {
                float* from = x[block * outputsABlock], into = mixed[block];
                for (nint column = 0; column < x.Stride; column += TV.Count)
                {
                    Combine(from + column, x.Stride, shares).Store(into + column);
                }
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Finish(Rows products, float* bias, float* row, Rows output, int length)
    {
        var powers = ToomCook.Powers(outputsABlock);
        var shares = stackalloc float[Points];
        for (var t = 0; t < length; t++)
        {
            var (block, position) = Math.DivRem(t, outputsABlock);
            for (var point = 0; point < Points; point++)
            {
                shares[point] = (float)powers[point, position];
            }

            for (nint column = 0; column < filters; column += TV.Count)
            {
                TCurve.Of(Combine(products[block * Points] + column, padded, shares) + TV.Load(bias + column)).Store(row + column);
            }

            Rows.Copy<TV>(row, output[t], filters);
        }
    }
}
