using Almanac.Models.Layers;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using Almanac.Tuning;

namespace Almanac.Models.Training;

/// <summary>What a network learns from, and how. All randomness follows from the seed, the epoch and the step.</summary>
/// <param name="origins">Those to learn from.</param>
internal sealed class Lesson(Problem problem, WindowSource source, Origin[] origins, Configuration settings, int seed)
{
    private const int StartKey = 0, ShuffleKey = 1, StepKey = 2, SampleKey = 3;

    private readonly Noise noise = new((ulong)seed);

    public Problem Problem => problem;

    public WindowSource Source => source;

    /// <summary>Those that <see cref="TrainingParameters.Focus"/> favours are listed several times.</summary>
    public Origin[] Origins { get; } = Focused(problem, origins, settings[TrainingParameters.Focus]);

    public Configuration Settings => settings;

    /// <summary>Null where all series count alike.</summary>
    public SeriesWeights? SeriesWeights { get; } = settings[TrainingParameters.WeighSeries] ? SeriesWeights.For(problem, source) : null;

    public Noise StartNoise => noise.For(StartKey);

    /// <summary>For origins that are drawn at random, outside epochs.</summary>
    public Noise SampleNoise => noise.For(SampleKey);

    public Noise StepNoise(long step) => noise.For(StepKey).For(step);

    public Origin[] Shuffled(int epoch)
    {
        Origin[] order = [.. Origins];
        noise.For(ShuffleKey).For(epoch).Shuffle<Origin>(order);
        return order;
    }

    // A stride of a day, say, means that every forecast is made at one hour, which is an easier thing to learn than all hours.
    private static Origin[] Focused(Problem problem, Origin[] origins, double share)
    {
        var period = problem.Shape.Periods.LastOrDefault(period => problem.Stride % period == 0, 1);
        var alike = share == 0 || period == 1 ? [] : Array.FindAll(
            origins, origin => (origin.Row + problem.Horizon.FirstStep - problem.Splits[origin.Group].Validation) % period == 0);
        var copies = alike.Length == 0 ? 0 : (int)Math.Round((share * origins.Length - alike.Length) / (1 - share) / alike.Length);
        return copies <= 0 ? origins : [.. origins, .. Enumerable.Repeat(alike, copies).SelectMany(copy => copy)];
    }
}
