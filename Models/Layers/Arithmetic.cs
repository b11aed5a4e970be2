using TorchSharp;
using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>
/// Use these in place of <c>a + b</c> and of any operator that takes a number. TorchSharp makes a <see cref="Scalar"/> for those
/// without keeping it alive, and now and then the collector frees it in the middle of the call.
/// </summary>
internal static class Arithmetic
{
    private static readonly Scalar One = 1, MinusOne = -1;

    public static Tensor Plus(this Tensor a, Tensor b) => a.add(b, One);

    public static Tensor Minus(this Tensor a, Tensor b) => a.add(b, MinusOne);

    /// <summary>a + b ⊙ c.</summary>
    public static Tensor PlusProduct(this Tensor a, Tensor b, Tensor c) => a.addcmul(b, c, One);
}
