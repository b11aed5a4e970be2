namespace Almanac.Tuning;

/// <summary>A trial's loss on reaching a rung. Lower is better; +infinity if the trial failed on the way there.</summary>
internal sealed record RungScore(int Trial, int Rung, double Loss);

/// <summary>
/// Asynchronous successive halving (Li et al. 2020, "A System for Massively Parallel Hyperparameter Tuning") for one model's trials:
/// each pauses at a rung, and goes on once it is among the best third of all that have reached that rung.
/// </summary>
internal sealed class Asha(int mostEpochs)
{
    private const int Reduction = 3, MostRungs = 3;

    /// <summary>After one epoch, networks rank mostly by their step size.</summary>
    private const int FewestEpochs = 2;

    /// <summary>The epochs after which a trial pauses. A rung near the end would save nothing.</summary>
    public IReadOnlyList<int> Rungs { get; } =
    [
        .. from rung in Enumerable.Range(0, MostRungs)
           let epochs = (int)(Math.Max(FewestEpochs, Math.Round(mostEpochs / Math.Pow(Reduction, MostRungs))) * Math.Pow(Reduction, rung))
           where epochs <= mostEpochs * (Reduction - 1.0) / Reduction
           select epochs,
    ];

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
        var mustFinishOne = closing && !latest.Any(score => score.Rung >= Rungs.Count - 1 && !paused.Contains(score.Trial));
        var deserving = rungs.SelectMany(rung => rung.Take(rung.Count / Reduction));
        return deserving.Concat(mustFinishOne ? rungs.SelectMany(rung => rung) : []).FirstOrDefault(waiting.Contains)?.Trial;
    }
}
