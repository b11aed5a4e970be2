using System.Diagnostics.Metrics;
using Almanac.Grains.Trials;

namespace Almanac.Grains.Searches;

internal sealed class SearchMetrics(IMeterFactory meters)
{
    private readonly Counter<long> ended = meters.Create(nameof(Almanac))
        .CreateCounter<long>("almanac.trials", "{trial}", "Trials that have ended, by model and outcome.");

    public void TrialEnded(TrialRecord trial) =>
        ended.Add(1, new("model", trial.Model), new("outcome", trial.State.ToString().ToLowerInvariant()));
}
