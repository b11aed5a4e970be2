using Almanac.Grains.Trials;
using Almanac.Models;

namespace Almanac.Grains.Searches;

/// <summary>Walks the plan's grids. It needs only a count of each queue, so a grid of any size costs no memory.</summary>
internal sealed class GridProposer(Ledger ledger) : Proposer(ledger)
{
    public override int Left => Offers(network: false) + Offers(network: true);

    public override int SpareNumber => Search.Plan.CpuOnly.Count + Search.Plan.Networks.Count;

    public override int Offers(bool network) =>
        Math.Max(0, (network ? Search.Plan.Networks : Search.Plan.CpuOnly).Count - Ledger.StartedIn(network));

    public override TrialRecord Next(bool network, double seconds)
    {
        var position = Ledger.StartedIn(network);
        var (model, point) = network ? Search.Plan.Networks[position] : Search.Plan.CpuOnly[position];
        return Trial(network ? Search.Plan.CpuOnly.Count + position : position, Catalogue.Find(model), point);
    }
}
