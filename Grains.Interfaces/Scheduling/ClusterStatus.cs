namespace Almanac;

/// <param name="Searches">The unfinished searches and the newest others, newest first.</param>
public sealed record ClusterStatus(IReadOnlyList<SiloInfo> Silos, IReadOnlyList<SearchStatus> Searches);

public sealed record SiloInfo(string Name, string Address, IReadOnlyList<string> Roles, IReadOnlyList<SlotInfo> Slots);

/// <param name="Device">"cpu", or a CUDA device such as "cuda:0".</param>
/// <param name="Search">The search whose trial the slot is running; null when it is free.</param>
/// <param name="ProcessId">The slot's trainer process, once it has one.</param>
public sealed record SlotInfo(string Device, string? Search, int? Trial, int? ProcessId);
