using Almanac.Tuning;

namespace Almanac.Grains.Searches;

/// <summary>What a search tries. Its grids are in two queues, since they want different slots.</summary>
/// <param name="CpuOnly">Under the grid sampler, numbers run through this queue and then the other.</param>
internal sealed record SearchPlan(GridSampler CpuOnly, GridSampler Networks)
{
    public SamplerChoice Sampler { get; init; } = SamplerChoice.Grid;

    /// <summary>Where the other samplers go on from the grids.</summary>
    public IReadOnlyList<ModelSpace> Spaces { get; init; } = [];

    /// <summary>The most trials that they start.</summary>
    public int Limit { get; init; }

    public PrunerChoice Pruner { get; init; }

    public bool Ensemble { get; init; }

    public bool Refit { get; init; }

    /// <summary>The best baseline wins unless the leader's gain over it is more than chance.</summary>
    public bool PrefersBaseline { get; init; }

    /// <summary>Networks are likely to be trained on GPUs.</summary>
    public bool OnGpus { get; init; }
}
