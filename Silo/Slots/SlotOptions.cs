namespace Almanac.Silo.Slots;

internal sealed class SlotOptions
{
    public static readonly TimeSpan UsualCheckpointEvery = TimeSpan.FromSeconds(30), UsualSuspendTime = TimeSpan.FromSeconds(15);

    /// <summary>One entry a slot: "cpu", or a CUDA device such as "cuda:0".</summary>
    public IReadOnlyList<string> Devices { get; set; } = [];

    /// <summary>What the silo tells the scheduler that it does.</summary>
    public IReadOnlyList<string> Roles { get; set; } = [];

    /// <summary>The most work that a crash can cost a trial.</summary>
    public TimeSpan CheckpointEvery { get; set; } = UsualCheckpointEvery;

    /// <summary>How long a trainer has to hand over a checkpoint before it is killed.</summary>
    public TimeSpan SuspendTime { get; set; } = UsualSuspendTime;

    /// <summary>A trainer that has a job and uses no processor time for this long is taken to be hung.</summary>
    public TimeSpan StallTime { get; set; } = TimeSpan.FromMinutes(2);

    /// <summary>Bytes for all working trainers together. In a container .NET gives three quarters of its limit.</summary>
    public long TrainerMemory { get; set; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 10 * 9;
}
