using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Almanac.Models.Kernels;

/// <summary>One step's numbers. SGD is the rule with <paramref name="Added"/> 1 and no squares.</summary>
/// <param name="Kept">The share of the velocity that stays.</param>
/// <param name="Added">The share of the gradient that joins it.</param>
/// <param name="Size">Negative.</param>
internal readonly record struct UpdateRule(double Clip, double Kept, double Added, double SquaresKept, double Epsilon, double Size);

/// <summary>The loss and the update, each in one pass. Memory bounds both, so the runtime's own vector width serves.</summary>
internal static class Descent
{
    /// <summary>Keeps what a dead unit leaves in the optimizer from decaying into slow subnormals.</summary>
    private const float Negligible = 1e-30f;

    /// <summary>Returns the errors' sum times <paramref name="share"/>, and writes its gradient. A NaN truth counts for nothing.</summary>
    [MethodImpl(Compile.Hot)]
    public static double Loss(ReadOnlySpan<float> forecasts, ReadOnlySpan<float> truths, bool squared, float share, Span<float> gradients)
    {
        var total = 0.0;
        for (var i = 0; i < forecasts.Length; i += Vector<float>.Count)
        {
            var truth = Read(truths, i);
            var shares = Vector.AndNot(Vector.Create(share), Vector.IsNaN(truth));
            var error = Read(forecasts, i) - Vector.AndNot(truth, Vector.IsNaN(truth));
            var slope = squared ? error + error : Vector.AndNot(Vector.CopySign(Vector<float>.One, error), Vector.IsZero(error));
            total += Vector.Sum((squared ? error * error : Vector.Abs(error)) * shares);
            Write(slope * shares, gradients, i);
        }

        return total;
    }

    /// <summary>Clips the gradients, applies them and clears them.</summary>
    /// <param name="squares">Empty for SGD.</param>
    [MethodImpl(Compile.Hot)]
    public static void Step(UpdateRule rule, Span<float> weights, Span<float> gradients, Span<float> velocity, Span<float> squares)
    {
        var shrink = rule.Clip > 0 ? (float)(1 / Math.Max(1, TensorPrimitives.Norm(gradients) / rule.Clip)) : 1;
        var (kept, added, size, epsilon) = ((float)rule.Kept, (float)rule.Added, (float)rule.Size, Vector.Create((float)rule.Epsilon));
        var (squaresKept, squaresAdded) = ((float)rule.SquaresKept, (float)(1 - rule.SquaresKept));
        for (var i = 0; i < weights.Length; i += Vector<float>.Count)
        {
            var gradient = Read(gradients, i) * shrink;
            var move = Flushed(Read(velocity, i) * kept + gradient * added);
            Write(move, velocity, i);
            if (!squares.IsEmpty)
            {
                var square = Flushed(Read(squares, i) * squaresKept + gradient * gradient * squaresAdded);
                Write(square, squares, i);
                move /= Vector.SquareRoot(square) + epsilon;
            }

            Write(Read(weights, i) + move * size, weights, i);
        }

        gradients.Clear();
    }

    [MethodImpl(Compile.Inline)]
    private static Vector<float> Flushed(Vector<float> values) =>
        Vector.ConditionalSelect(Vector.LessThan(Vector.Abs(values), Vector.Create(Negligible)), Vector<float>.Zero, values);

    /// <summary>Zeros stand in past the end.</summary>
    [MethodImpl(Compile.Inline)]
    private static Vector<float> Read(ReadOnlySpan<float> values, int at) =>
        values.Length - at >= Vector<float>.Count ? Vector.Create(values[at..]) : ReadRest(values[at..]);

    [MethodImpl(Compile.Inline)]
    private static void Write(Vector<float> values, Span<float> into, int at)
    {
        if (!values.TryCopyTo(into[at..]))
        {
            WriteRest(values, into[at..]);
        }
    }

    private static Vector<float> ReadRest(ReadOnlySpan<float> rest)
    {
        Span<float> whole = stackalloc float[Vector<float>.Count];
        rest.CopyTo(whole);
        return Vector.Create<float>(whole);
    }

    private static void WriteRest(Vector<float> values, Span<float> rest)
    {
        for (var lane = 0; lane < rest.Length; lane++)
        {
            rest[lane] = values[lane];
        }
    }
}
