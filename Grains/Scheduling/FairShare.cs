namespace Almanac.Grains.Scheduling;

/// <summary>A slot's right to the next trial of one queue of a search.</summary>
internal readonly record struct Claim(long Search, bool Network);

/// <summary>Decides which search a free slot serves: the highest priority, then the one that holds the fewest slots.</summary>
internal sealed class FairShare
{
    private readonly Dictionary<long, Share> shares = [];
    private long turn;

    public IEnumerable<long> Searches => shares.Keys;

    /// <summary>Leaves out networks that ask for CUDA where there is none, since more of the same silos would not help them.</summary>
    public QueueDepth Depth(bool hasGpus) => shares.Values.Select(share => share.Demand).Aggregate(new QueueDepth(0, 0), (depth, demand) =>
    {
        var room = Math.Max(0, demand.MaxSlots - demand.Running);
        var cpuOnly = Math.Min(demand.CpuOnly, room);
        var networks = demand.Device == DeviceChoice.Cuda && !hasGpus ? 0 : Math.Min(demand.Networks, room - cpuOnly);
        return new QueueDepth(depth.CpuOnly + cpuOnly, depth.Networks + networks);
    });

    public void Update(Demand demand)
    {
        if (demand.HasEnded)
        {
            shares.Remove(demand.Search);
        }
        else if (!shares.TryAdd(demand.Search, new Share { Demand = demand }))
        {
            shares[demand.Search].Demand = demand;
        }
    }

    /// <summary>Counts as a held slot until <see cref="Settle"/>.</summary>
    public Claim? Claim(bool gpu)
    {
        var share = shares.Values
            .Where(share => share.Held < share.Demand.MaxSlots && (share.OffersCpuOnly(gpu) || share.OffersNetwork(gpu)))
            .MinBy(share => (-(long)share.Demand.Priority, share.Held, share.Turn));
        if (share is null)
        {
            return null;
        }

        var claim = new Claim(share.Demand.Search, Network: !share.OffersCpuOnly(gpu));
        share.Turn = ++turn;
        share.Claims.Add(claim);
        return claim;
    }

    /// <param name="demand">The search's demand after answering, or null if it did not answer: it then rests until it does.</param>
    public void Settle(Claim claim, Demand? demand)
    {
        if (shares.TryGetValue(claim.Search, out var share))
        {
            share.Claims.Remove(claim);
            Update(demand ?? share.Demand with { CpuOnly = 0, Networks = 0 });
        }
    }

    public string? WhyWaiting(long search, IReadOnlyList<SlotInfo> slots)
    {
        var cpus = slots.Count(slot => slot.Device == SlotAddress.Cpu);
        return shares.GetValueOrDefault(search)?.Demand is { } demand && demand.CpuOnly + demand.Networks > 0
            ? Reason(demand, cpus, slots.Count - cpus)
            : null;
    }

    private string Reason(Demand demand, int cpus, int gpus) => demand switch
    {
        _ when cpus + gpus == 0 => "No silo has the training role.",
        { Networks: > 0, Device: DeviceChoice.Cuda } when gpus == 0 => "Its networks ask for CUDA, and no silo has a GPU slot.",
        { CpuOnly: > 0 } or { Device: DeviceChoice.Cpu } when cpus == 0 => "Its trials need a CPU slot, and no silo has one.",
        _ when demand.Running >= demand.MaxSlots => $"It holds all the slots it asked for ({demand.MaxSlots}).",
        _ when shares.Values.Any(other => other.Demand.Priority > demand.Priority && other.Demand.Running > 0) =>
            "Searches of a higher priority come first.",
        _ => "Every slot that could run them is busy.",
    };

    private sealed class Share
    {
        public required Demand Demand { get; set; }

        public List<Claim> Claims { get; } = [];

        public long Turn { get; set; }

        public int Held => Demand.Running + Claims.Count;

        public bool OffersCpuOnly(bool gpu) => !gpu && Demand.CpuOnly > Claims.Count(claim => !claim.Network);

        public bool OffersNetwork(bool gpu) =>
            Demand.Device != (gpu ? DeviceChoice.Cpu : DeviceChoice.Cuda) && Demand.Networks > Claims.Count(claim => claim.Network);
    }
}
