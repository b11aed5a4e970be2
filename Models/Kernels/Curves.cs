using System.Runtime.CompilerServices;

namespace Almanac.Models.Kernels;

/// <summary>An activation. NaN stays NaN in each.</summary>
internal interface ICurve
{
    static abstract TV Of<TV>(TV x)
        where TV : unmanaged, ILanes<TV>;

    /// <summary>The gradient of the input, from the output and its gradient.</summary>
    static abstract TV Back<TV>(TV y, TV gradient)
        where TV : unmanaged, ILanes<TV>;
}

internal readonly struct Identity : ICurve
{
    [MethodImpl(Compile.Inline)]
    static TV ICurve.Of<TV>(TV x) => x;

    [MethodImpl(Compile.Inline)]
    static TV ICurve.Back<TV>(TV y, TV gradient) => gradient;
}

internal readonly struct Relu : ICurve
{
    [MethodImpl(Compile.Inline)]
    static TV ICurve.Of<TV>(TV x) => TV.IfAtMost(x, default, default, x);

    [MethodImpl(Compile.Inline)]
    static TV ICurve.Back<TV>(TV y, TV gradient) => TV.IfAtMost(y, default, default, gradient);
}

internal readonly struct Tanh : ICurve
{
    [MethodImpl(Compile.Inline)]
    public static TV Of<TV>(TV x)
        where TV : unmanaged, ILanes<TV> => TV.All(2) / Sigmoid.OnePlusPowerOfTwo(x * TV.All(-2 * Sigmoid.Log2E)) - TV.All(1);

    [MethodImpl(Compile.Inline)]
    public static TV Back<TV>(TV y, TV gradient)
        where TV : unmanaged, ILanes<TV> => gradient * (TV.All(1) - y * y);
}

internal readonly struct Sigmoid : ICurve
{
    public const float Log2E = 1.442695041f;

    private const float Ln2 = 0.6931471806f, Second = Ln2 * Ln2 / 2, Third = Second * Ln2 / 3;
    private const float Fourth = Third * Ln2 / 4, Fifth = Fourth * Ln2 / 5, Sixth = Fifth * Ln2 / 6;

    /// <summary>Far past where a gate saturates, and far short of the slow subnormal numbers.</summary>
    private const float MostExponent = 80;

    /// <summary>Adding this rounds to a whole number and leaves it, with the exponent's bias, in the lowest bits.</summary>
    private const float Rounder = (3 << 22) + 127;

    [MethodImpl(Compile.Inline)]
    public static TV Of<TV>(TV x)
        where TV : unmanaged, ILanes<TV> => TV.All(1) / OnePlusPowerOfTwo(x * TV.All(-Log2E));

    [MethodImpl(Compile.Inline)]
    public static TV Back<TV>(TV y, TV gradient)
        where TV : unmanaged, ILanes<TV> => gradient * (y * (TV.All(1) - y));

    /// <summary>1 + 2ˣ. The whole part of x goes into the exponent, and the rest through Taylor's series, good to 2e-7.</summary>
    [MethodImpl(Compile.Inline)]
    public static TV OnePlusPowerOfTwo<TV>(TV x)
        where TV : unmanaged, ILanes<TV>
    {
        x = TV.Clamp(x, TV.All(-MostExponent), TV.All(MostExponent));
        var rounded = x + TV.All(Rounder);
        var rest = x - (rounded - TV.All(Rounder));

        // Terms in pairs, for a shorter chain of waits than Horner's rule has.
        var square = rest * rest;
        var sum = TV.MultiplyAdd(rest, TV.All(Fifth), TV.All(Fourth));
        sum = TV.MultiplyAdd(square, TV.All(Sixth), sum);
        sum = TV.MultiplyAdd(square, sum, TV.MultiplyAdd(rest, TV.All(Third), TV.All(Second)));
        sum = TV.MultiplyAdd(square, sum, TV.MultiplyAdd(rest, TV.All(Ln2), TV.All(1)));
        return TV.MultiplyAdd(sum, rounded.AsExponent, TV.All(1));
    }
}
