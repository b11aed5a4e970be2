using System.Numerics;
using System.Runtime.CompilerServices;

namespace Almanac.Models.Kernels;

/// <summary>
/// Which values of a pass are dropped. That is a hash of the sample's key and the value's position, so every width and device gets
/// the same mask, and the backward pass computes it again instead of storing it.
/// </summary>
/// <param name="Keys">One a sample.</param>
internal sealed record DropoutMask(double Rate, int[] Keys)
{
    /// <summary>The golden ratio, and the two multipliers of MurmurHash3's finaliser.</summary>
    public const int Stride = unchecked((int)0x9E3779B9), FirstMix = unchecked((int)0x85EBCA6B), SecondMix = unchecked((int)0xC2B2AE35);

    public const int FirstShift = 16, SecondShift = 13;

    /// <summary>A value is kept when its hash, as a signed number, is at least this.</summary>
    public int Threshold => (int)(int.MinValue + (long)(Rate * (1L << 32)));

    public double Gain => 1 / (1 - Rate);

    /// <summary>Multiplies one sample's values by their mask. The two spans may be the same.</summary>
    [MethodImpl(Compile.Hot)]
    public void Apply(int sample, ReadOnlySpan<float> values, Span<float> into)
    {
        var (threshold, gain, width) = (Vector.Create(Threshold), Vector.Create((float)Gain), Vector<int>.Count);
        var (counters, i) = (Vector.CreateSequence(Keys[sample], Stride), 0);
        for (; i <= values.Length - width; i += width, counters += Vector.Create(Stride * width))
        {
            (Vector.Create(values[i..]) * Factors(counters, threshold, gain)).CopyTo(into[i..]);
        }

        var rest = Factors(counters, threshold, gain);
        for (var lane = 0; i + lane < values.Length; lane++)
        {
            into[i + lane] = values[i + lane] * rest[lane];
        }
    }

    [MethodImpl(Compile.Inline)]
    private static Vector<float> Factors(Vector<int> bits, Vector<int> threshold, Vector<float> gain)
    {
        bits = (bits ^ (bits >>> FirstShift)) * FirstMix;
        bits = (bits ^ (bits >>> SecondShift)) * SecondMix;
        return Vector.ConditionalSelect(Vector.LessThan(bits, threshold), Vector<float>.Zero, gain);
    }
}
