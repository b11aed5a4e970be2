using Almanac.Grains.Trials;
using Almanac.Models;
using Almanac.Tuning;

namespace Almanac.Grains.Searches;

/// <summary>Runs the plan's baselines, and then what the random or the TPE sampler draws.</summary>
internal sealed class SampledProposer(Ledger ledger) : AdaptiveProposer(ledger, SamplerOf(ledger.Search))
{
    private readonly List<ModelSpace> open = [.. ledger.Search.Plan.Spaces];

    public override int Left => Math.Max(Offers(network: false), Offers(network: true));

    private (string Model, Configuration Point)? Baseline => Search.Plan.CpuOnly.Grids
        .SelectMany(Untried, (grid, point) => ((string, Configuration)?)(grid.Model, point)).FirstOrDefault();

    public override int Offers(bool network) =>
        open.Exists(space => Queues.IsNetwork(space.Model) == network) || !network && Baseline is not null ? Room : 0;

    public override TrialRecord? Next(bool network, double seconds)
    {
        if (!network && Baseline is var (model, point))
        {
            return Trial(Ledger.Started, Catalogue.Find(model), point);
        }

        var admitted = open.FindAll(space => Admits(space.Model, network));
        var trial = Sample(admitted, (_, _) => true);
        open.RemoveAll(space => trial is null && admitted.Contains(space));
        return trial;
    }

    private static Sampler SamplerOf(SearchRecord search) =>
        search.Plan.Sampler == SamplerChoice.Tpe ? new TpeSampler(search.Settings.Seed) : new RandomSampler(search.Settings.Seed);
}
