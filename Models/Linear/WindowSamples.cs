using Almanac.Series.Evaluation;
using Almanac.Series.Windows;

namespace Almanac.Models.Linear;

/// <summary>One regression of a linear model: some targets, on the history of those and of the features that follow them.</summary>
/// <param name="First">The first target, and so the first feature.</param>
/// <param name="Known">The known features of each forecast row that it reads too: all or none.</param>
internal readonly record struct Regression(int First, int Targets, int Features, int Known)
{
    public long Inputs(int window, Horizon horizon) => (long)window * Features + (long)horizon.Steps * Known;

    public long Outputs(Horizon horizon) => (long)horizon.Steps * Targets;
}

/// <summary>Windows as a regression's rows. Its outputs, laid out [step, target], are changes from the last value.</summary>
internal sealed class WindowSamples(WindowSource source, Origin[] origins, int window, Regression regression) : ISamples
{
    private readonly float[] inputs = new float[regression.Inputs(window, source.Horizon)];
    private readonly float[] truths = new float[regression.Outputs(source.Horizon)];
    private readonly float[] last = new float[regression.Targets];
    private readonly Range targets = regression.First..(regression.First + regression.Targets);

    public int Count => origins.Length;

    public int Features => inputs.Length;

    public int Outputs => truths.Length;

    public void ReadFeatures(int sample, Span<double> into)
    {
        var history = window * regression.Features;
        source.History(origins[sample], regression.First..(regression.First + regression.Features), inputs.AsSpan(0, history));
        if (regression.Known > 0)
        {
            source.Known(origins[sample], inputs.AsSpan(history));
        }

        for (var i = 0; i < inputs.Length; i++)
        {
            into[i] = inputs[i];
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
