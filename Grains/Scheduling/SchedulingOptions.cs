namespace Almanac.Grains.Scheduling;

internal sealed class SchedulingOptions
{
    /// <summary>A trial goes back to the queue when its slot has been silent for this long.</summary>
    public TimeSpan LeaseTime { get; set; } = TimeSpan.FromSeconds(15);

    /// <summary>A search that pauses when unwatched does so after this long.</summary>
    public TimeSpan Patience { get; set; } = TimeSpan.FromSeconds(5);

    /// <summary>The fixed part of the time by which a search may pass its budget, for trainers that are slow to start or stop.</summary>
    public TimeSpan Overrun { get; set; } = TimeSpan.FromSeconds(1);

    /// <summary>How often searches look at their budgets and leases, and slots renew theirs.</summary>
    public TimeSpan Tick { get; set; } = TimeSpan.FromSeconds(0.5);
}
