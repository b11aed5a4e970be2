namespace Almanac.Tuning;

/// <summary>A trial's loss on reaching a rung. Lower is better; +infinity if the trial failed on the way there.</summary>
internal sealed record RungScore(int Trial, int Rung, double Loss);

/// <summary>
/// Asynchronous successive halving (Li et al. 2020, "A System for Massively Parallel Hyperparameter Tuning") for one model's trials:
/// each pauses at a rung, and goes on once it is among the best third of all that have reached that rung.
/// </summary>
internal sealed record Asha(int MostEpochs)
{
    private const int Reduction = 3, MostRungs = 3;

    private int Rungs => Enumerable.Range(1, MostRungs).Count(rungs => Math.Pow(Reduction, rungs) <= MostEpochs);

    /// <summary>The epochs after which a trial pauses at this rung (from 0), or null when from there it runs to its end.</summary>
    public int? EpochsAt(int rung) => rung < Rungs ? (int)Math.Round(MostEpochs / Math.Pow(Reduction, Rungs - rung)) : null;

    /// <summary>The paused trial to resume, highest rung first, or null when a new trial should start.</summary>
    /// <param name="scores">Every rung that any trial has reached.</param>
    /// <param name="paused">The trials that rest at their highest rung.</param>
    /// <param name="closing">
    /// No new trial will come and none is running. Unless one is past the last rung, the best of the highest rung then goes on, so that
    /// a search always finishes one.
    /// </param>
    public int? Promote(IReadOnlyCollection<RungScore> scores, IReadOnlySet<int> paused, bool closing)
    {
        var latest = scores.GroupBy(score => score.Trial).Select(trial => trial.MaxBy(score => score.Rung)!)
            .Where(score => double.IsFinite(score.Loss)).ToList();
        var waiting = latest.Where(score => paused.Contains(score.Trial)).ToHashSet();
        var rungs = scores.GroupBy(score => score.Rung).OrderByDescending(rung => rung.Key)
            .Select(rung => rung.OrderBy(score => (!double.IsFinite(score.Loss), score.Loss, score.Trial)).ToList()).ToList();
        var mustFinishOne = closing && !latest.Any(score => score.Rung >= Rungs - 1 && !paused.Contains(score.Trial));
        var deserving = rungs.SelectMany(rung => rung.Take(rung.Count / Reduction));
        return deserving.Concat(mustFinishOne ? rungs.SelectMany(rung => rung) : []).FirstOrDefault(waiting.Contains)?.Trial;
    }
}
