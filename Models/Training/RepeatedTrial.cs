using Almanac.Series;
using Almanac.Series.Evaluation;

namespace Almanac.Models.Training;

/// <summary>
/// One configuration under several seeds, scored by their mean. The model that is kept is the first seed's, whatever the
/// others score, so a seed is never searched.
/// </summary>
internal sealed class RepeatedTrial : ITrialHost
{
    private const int CheckpointFormat = 1;

    private readonly ITrialHost host;
    private readonly List<TrialResult> results = [];
    private bool outOfTime;

    private RepeatedTrial(ITrialHost host) => this.host = host;

    public double SecondsLeft => host.SecondsLeft;

    public double Grace => host.Grace;

    /// <summary>As <see cref="TrialRunner.Run"/>. A model that no seed affects is fitted once.</summary>
    public static TrialResult? Run(TrialSpec spec, int repeats, Problem problem, ITrialHost host)
    {
        if (repeats == 1 || !Catalogue.Find(spec.Model).IsRandom)
        {
            return TrialRunner.Run(spec, problem, host) is { } once ? (repeats == 1 ? once : Mean([once], deviationOfOne: 0)) : null;
        }

        var trial = new RepeatedTrial(host);
        for (var checkpoint = trial.Restore(spec.Checkpoint); trial.results.Count < repeats && !trial.outOfTime; checkpoint = null)
        {
            if (TrialRunner.Run(
                spec with { Seed = spec.Seed + trial.results.Count, Checkpoint = checkpoint }, problem, trial) is not { } result)
            {
                return null;
            }

            // A later seed that the budget cut short would only drag the mean down.
            if (trial.results.Count == 0 || !trial.outOfTime)
            {
                trial.results.Add(trial.results.Count == 0 ? result : result with { ModelFile = [] });
            }
        }

        return Mean(trial.results, deviationOfOne: null);
    }

    public void ExpectScoring(double seconds) => host.ExpectScoring(seconds);

    public TrainingSignal Poll()
    {
        var signal = host.Poll();
        outOfTime |= signal == TrainingSignal.Finish;
        return signal;
    }

    public void EpochEnded(int epoch, double trainingLoss, double? validation)
    {
        if (results.Count == 0)
        {
            host.EpochEnded(epoch, trainingLoss, validation);
        }
    }

    public void SaveCheckpoint(byte[] checkpoint)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(CheckpointFormat);
        writer.Write(AlmanacJson.Write(results));
        writer.Write(checkpoint);
        host.SaveCheckpoint(bytes.ToArray());
    }

    private static TrialResult Mean(List<TrialResult> runs, double? deviationOfOne)
    {
        return runs[0] with
        {
            Validation = Each(run => run.Validation, Average),
            Test = Each(run => run.Test, Average),
            Breakdown = new ErrorBreakdown(
                [.. runs[0].Breakdown.Steps.Select((step, i) => step with
                {
                    Rmse = Average([.. runs.Select(run => run.Breakdown.Steps[i].Rmse)]),
                    Mae = Average([.. runs.Select(run => run.Breakdown.Steps[i].Mae)]),
                })],
                [.. runs[0].Breakdown.Spans.Select((_, i) => Average([.. runs.Select(run => run.Breakdown.Spans[i])]))]),
            ValidationSpans = [.. runs[0].ValidationSpans.Select((_, i) => Average([.. runs.Select(run => run.ValidationSpans[i])]))],
            Deviation = new SeedDeviation(runs.Count, Each(run => run.Validation, Deviation), Each(run => run.Test, Deviation)),
        };

        Dictionary<string, double?> Each(Func<TrialResult, IReadOnlyDictionary<string, double?>> part, Func<double?[], double?> summary) =>
            part(runs[0]).Keys.ToDictionary(metric => metric, metric => summary([.. runs.Select(run => part(run)[metric])]));

        static double? Average(double?[] scores) => scores.Contains(null) ? null : scores.Average();

        double? Deviation(double?[] scores) => Average(scores) is not { } mean ? null
            : scores.Length == 1 ? deviationOfOne
            : Math.Sqrt(scores.Sum(score => Math.Pow(score!.Value - mean, 2)) / (scores.Length - 1));
    }

    /// <returns>The checkpoint of the seed that was under way.</returns>
    private byte[]? Restore(byte[]? checkpoint)
    {
        if (checkpoint is null)
        {
            return null;
        }

        using var reader = new BinaryReader(new MemoryStream(checkpoint));
        results.AddRange(reader.ReadInt32() == CheckpointFormat
            ? AlmanacJson.Read<TrialResult[]>(reader.ReadString())
            : throw new AlmanacException("The checkpoint is from a newer Almanac."));
        return checkpoint[(int)reader.BaseStream.Position..];
    }
}
