using Almanac.Series.Evaluation;
using Almanac.Series.Windows;

namespace Almanac.Models.Linear;

/// <summary>
/// One regression of a linear model. It reads its numbers over the window, its labels at the origin alone (every lag of every
/// label would swamp the rest), and its known features at the forecast rows.
/// </summary>
/// <param name="First">Where among a row's features those of <paramref name="Layout"/> begin.</param>
internal readonly record struct Regression(int First, FeatureLayout Layout)
{
    /// <summary>The targets and the past numbers. Their history comes first among the inputs.</summary>
    public int Leading => Layout.Targets + Layout.PastNumbers;

    /// <summary>A target on its own history.</summary>
    public static Regression OfTarget(int target) => new(target, new(Targets: 1, 0, 0, 0, 0));

    public static Regression[] OfEachTarget(FeatureLayout layout) => [.. Enumerable.Range(0, layout.Targets).Select(OfTarget)];

    public long Inputs(int window, Horizon horizon) =>
        (long)window * (Leading + Layout.KnownNumbers) + Layout.Labels + (long)horizon.Steps * Layout.Known;

    public long Outputs(Horizon horizon) => (long)horizon.Steps * Layout.Targets;
}

/// <summary>Windows as a regression's rows. Its outputs, laid out [step, target], are changes from the last value.</summary>
internal sealed class WindowSamples(WindowSource source, Origin[] origins, int window, Regression regression) : ISamples
{
    private readonly float[] inputs = new float[regression.Inputs(window, source.Horizon)];
    private readonly float[] truths = new float[regression.Outputs(source.Horizon)];
    private readonly float[] last = new float[regression.Layout.Targets];
    private readonly Range targets = regression.First..(regression.First + regression.Layout.Targets);

    public int Count => origins.Length;

    public int Features => inputs.Length;

    public int Outputs => truths.Length;

    public void ReadFeatures(int sample, Span<double> into)
    {
        var (origin, feature, read) = (origins[sample], regression.First, 0);
        Read(regression.Leading, window);
        Read(regression.Layout.Labels, 1);
        Read(regression.Layout.KnownNumbers, window);
        if (regression.Layout.Known > 0)
        {
            source.Known(origin, inputs.AsSpan(read));
        }

        for (var i = 0; i < inputs.Length; i++)
        {
            into[i] = inputs[i];
        }

        void Read(int features, int rows)
        {
            source.History(origin, feature..(feature + features), inputs.AsSpan(read, features * rows));
            (feature, read) = (feature + features, read + features * rows);
        }
    }

    public void ReadOutputs(int sample, Span<double> into)
    {
        source.Truths(origins[sample], targets, truths);
        source.History(origins[sample], targets, last);
        for (var i = 0; i < truths.Length; i++)
        {
            into[i] = (double)truths[i] - last[i % last.Length];
        }
    }
}
