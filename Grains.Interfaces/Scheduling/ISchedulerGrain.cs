using System.Text.Json.Serialization;
using Almanac.Grains.Trials;
using Orleans.Concurrency;

namespace Almanac.Grains.Scheduling;

/// <summary>Shares the cluster's slots between searches. It stores nothing: silos and searches tell it again. The key is 0.</summary>
[Alias("scheduler")]
internal interface ISchedulerGrain : IGrainWithIntegerKey
{
    /// <summary>From a free slot. Null when no trial turned up for a while.</summary>
    Task<Lease?> Take(SlotAddress slot);

    /// <summary>From every silo, all the time.</summary>
    Task<QueueDepth> Announce(SiloInfo silo);

    /// <summary>From a silo that is shutting down.</summary>
    Task Leave(string silo);

    /// <summary>From a search, when what it wants has changed.</summary>
    [OneWay]
    Task Update(Demand demand);

    Task<SiloInfo[]> Silos();

    /// <summary>Why a search's trials are not running, or null when it has none that could start.</summary>
    Task<string?> WhyWaiting(long search);
}

/// <param name="Silo">The silo's address, which differs each time it starts.</param>
/// <param name="Device">"cpu", or a CUDA device such as "cuda:0".</param>
internal sealed record SlotAddress(string Silo, int Index, string Device)
{
    public const string Cpu = "cpu";

    [JsonIgnore]
    public bool IsGpu => Device != Cpu;
}

/// <summary>The trials that a search could start now, and its claim on slots.</summary>
internal sealed record Demand(long Search, bool HasEnded)
{
    public int CpuOnly { get; init; }

    public int Networks { get; init; }

    public int Running { get; init; }

    public int MaxSlots { get; init; }

    public int Priority { get; init; }

    public DeviceChoice Device { get; init; }
}

/// <summary>The trials of all searches that would start now if there were slots for them.</summary>
internal sealed record QueueDepth(long CpuOnly, long Networks);
