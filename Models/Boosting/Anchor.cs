using System.Numerics;
using System.Runtime.CompilerServices;
using Almanac.Models.Kernels;

namespace Almanac.Models.Boosting;

/// <summary>
/// The forecast that the trees correct: one of the simple guesses, plus a linear function of the features as they stand to it.
/// It carries levels and trends, which trees cannot extrapolate.
/// </summary>
/// <param name="Guess">The position of a feature.</param>
/// <param name="Fits">Weights for each run of steps, in phase and then out of it, the intercept last. None for the guess alone.</param>
internal sealed record Anchor(int Guess, float[][] Fits)
{
    public int Runs => Fits.Length / 2;

    /// <summary>The run that a step belongs to. Early runs are shorter, since the first steps differ most from each other.</summary>
    public static int RunOf(int step, int steps, int runs) => Math.Min(step, (int)(runs * Math.Pow((double)step / steps, 0.7)));

    /// <summary>A guess that the history is too short for gives way to the last value.</summary>
    public static float GuessOf(ReadOnlySpan<float> features, int guess) => float.IsNaN(features[guess]) ? features[0] : features[guess];
}

/// <summary>Applies an anchor to rows of features, and restates them as the trees read them: with no linear terms.</summary>
internal sealed class Anchoring(Anchor anchor, IReadOnlyList<FeatureKind> kinds, int steps)
{
    private readonly float[] isLevel = [.. kinds.Select(kind => kind is FeatureKind.Guess or FeatureKind.Level ? 1f : 0)];
    private readonly float[] isPlain = [.. kinds.Select(kind => kind is FeatureKind.Covariate or FeatureKind.Context ? 1f : 0)];
    private readonly float[] isScaled = [.. kinds.Select(kind => kind <= FeatureKind.Change ? 1f : 0)];
    private readonly int[] runs = [.. Enumerable.Range(0, steps).Select(step => Anchor.RunOf(step, steps, anchor.Runs))];

    [MethodImpl(Compile.Hot)]
    public float Forecast(ReadOnlySpan<float> features, Setting setting)
    {
        var guess = Anchor.GuessOf(features, anchor.Guess);
        if (anchor.Runs == 0 || !float.IsNaN(setting.Rest))
        {
            return anchor.Runs == 0 ? guess : setting.Rest;
        }

        var weights = anchor.Fits[2 * runs[setting.Step] + (setting.InPhase ? 0 : 1)];
        var (sums, i) = (Vector<float>.Zero, 0);
        for (; i + Vector<float>.Count <= features.Length; i += Vector<float>.Count)
        {
            var terms = (new Vector<float>(features[i..]) - new Vector<float>(isLevel, i) * guess) * new Vector<float>(weights, i);
            sums += Vector.ConditionalSelect(Vector.IsNaN(terms), Vector<float>.Zero, terms);
        }

        var sum = Vector.Sum(sums) + weights[^1];
        for (; i < features.Length; i++)
        {
            sum += float.IsNaN(features[i]) ? 0 : (features[i] - isLevel[i] * guess) * weights[i];
        }

        return guess + sum;
    }

    [MethodImpl(Compile.Hot)]
    public void Restate(ReadOnlySpan<float> features, float forecast, float scale, Span<float> into)
    {
        var inverse = 1 / scale;
        for (var i = 0; i < features.Length; i++)
        {
            into[i] = (features[i] - isLevel[i] * forecast) * (isPlain[i] + isScaled[i] * inverse);
        }
    }
}
