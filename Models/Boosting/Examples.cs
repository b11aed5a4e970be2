using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;

namespace Almanac.Models.Boosting;

/// <summary>What an anchor needs to know of a row besides its features.</summary>
/// <param name="Step">Counted from 0.</param>
/// <param name="Rest">As <see cref="Features.Rest"/>.</param>
internal readonly record struct Setting(int Step, bool InPhase, float Rest);

/// <param name="Truth">In scaled units.</param>
/// <param name="Cost">What one scaled unit of error counts for in the metric.</param>
internal readonly record struct Example(Setting Setting, float Roughness, float Truth, double Cost, int Year);

/// <summary>A sample of the steps of the series from some origins, with their features. Its size bounds the cost of a fit.</summary>
internal sealed class Examples
{
    /// <summary>Steps from one origin share much of their work, but also much of what they teach.</summary>
    private const int LeastStepsAnOrigin = 3;

    private const int ExamplesAPoll = 20_000;

    private readonly List<Example> examples = [];
    private readonly Trial trial;
    private readonly Features features;
    private readonly float[] values;

    public Examples(Trial trial, Features features, int capacity)
    {
        (this.trial, this.features, Width) = (trial, features, features.Kinds.Count);
        values = GC.AllocateUninitializedArray<float>(capacity * Width);
    }

    public int Width { get; }

    public IReadOnlyList<Example> All => examples;

    public int Count => examples.Count;

    /// <summary>Laid out [example, feature].</summary>
    public Memory<float> Values => values.AsMemory(0, Count * Width);

    public Span<float> Row(int example) => values.AsSpan(example * Width, Width);

    /// <summary>Adds up to so many examples, spread evenly over the origins, targets and steps.</summary>
    public void Draw(Origin[] origins, int most, bool inPhase, Random random, Func<bool> proceed)
    {
        var (targets, steps) = (trial.Source.Layout.Targets, trial.Source.Horizon.Steps);
        var starts = (long)origins.Length * targets;
        var stepsEach = (int)Math.Min(steps, Math.Max(LeastStepsAnOrigin, (most + starts - 1) / Math.Max(1, starts)));
        var (drawn, nextPoll) = (Math.Min(starts, most / stepsEach), Count + ExamplesAPoll);
        for (var i = 0; i < drawn; i++)
        {
            var (origin, target) = Math.DivRem(Stratum(i, drawn, starts), targets);
            features.MoveTo(origins[origin], (int)target);
            for (var j = 0; j < stepsEach; j++)
            {
                Add(origins[origin], (int)target, (int)Stratum(j, stepsEach, steps), inPhase);
            }

            if (Count >= nextPoll)
            {
                (nextPoll, drawn) = (Count + ExamplesAPoll, proceed() ? drawn : 0);
            }
        }

        // One of the values in a share of the range. Shares of unequal size take turns at being the larger.
        long Stratum(long share, long shares, long range) => (share * range + random.NextInt64(range)) / shares;
    }

    private void Add(Origin origin, int target, int step, bool inPhase)
    {
        var (problem, scale) = (trial.Problem, trial.Source.Scale(origin.Group, target));
        var row = origin.Row + problem.Horizon.FirstStep + step;
        var truth = problem.Truth(origin.Group, target, row);
        if (!double.IsNaN(truth) && !scale.Constant)
        {
            features.At(step).CopyTo(Row(Count));
            var cost = Cost(problem.Yardsticks[origin.Group, target], scale, truth);
            var year = problem.Table.Schema.Grid.TimeAt(problem.Table.Groups[origin.Group].Start + row)?.Local.Year ?? 0;
            examples.Add(new(new(step, inPhase, features.Rest), features.Roughness, scale.Apply(truth), cost, year));
        }
    }

    private double Cost(Yardstick yardstick, Scale scale, double truth)
    {
        // On a log scale a unit is worth more the higher the series stands.
        var level = scale.Undo(features.Level);
        var unit = scale.Knee > 0 ? scale.Unit * double.Hypot(scale.Knee, level) : scale.Unit;
        return unit / trial.Problem.Metric switch
        {
            _ when trial.Problem.Shape.HasBinaryTargets => 1,
            Metrics.Mase when yardstick.NaiveError > 0 => yardstick.NaiveError,
            Metrics.Mase or Metrics.Corr => yardstick.Deviation,
            Metrics.Smape => Math.Abs(truth) + Math.Abs(level) + yardstick.Deviation / 100,
            _ => trial.Problem.Protocol.ScoreScale == ScoreScale.Standard ? yardstick.Deviation : 1,
        };
    }
}
