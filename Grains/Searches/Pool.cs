using Almanac.Grains.Trials;

namespace Almanac.Grains.Searches;

/// <summary>The trials whose weights are stored: the best so far or, where more may be needed, the best few of each model.</summary>
internal sealed class Pool(bool byModel)
{
    private const int OfEachModel = 2;

    private readonly List<TrialRecord> kept = [];

    /// <summary>Best first.</summary>
    public IReadOnlyList<TrialRecord> Kept => kept;

    public TrialRecord? Best => kept.FirstOrDefault();

    /// <summary>Trials that have left, and whose weights are still stored.</summary>
    public Queue<int> Beaten { get; } = [];

    /// <summary>A trial of this model that does worse need not store its weights.</summary>
    public double? LossToBeat(string model) => Rivals(model).ElementAtOrDefault(Room(model) - 1)?.Rank.Loss;

    public void Add(TrialRecord trial)
    {
        kept.Insert(kept.Count(other => other.Rank.CompareTo(trial.Rank) < 0), trial);
        if (Rivals(trial.Model).ElementAtOrDefault(Room(trial.Model)) is { } beaten)
        {
            Release(beaten);
        }
    }

    public void KeepOnly(int number) => kept.FindAll(trial => trial.Number != number).ForEach(Release);

    private IEnumerable<TrialRecord> Rivals(string model) => kept.Where(trial => !byModel || trial.Model == model);

    private int Room(string model) => byModel && !Queues.IsBaseline(model) ? OfEachModel : 1;

    private void Release(TrialRecord trial)
    {
        kept.Remove(trial);
        Beaten.Enqueue(trial.Number);
    }
}
