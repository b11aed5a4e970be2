using Almanac.Grains.Trials;
using Almanac.Models;
using Almanac.Tuning;

namespace Almanac.Grains.Searches;

/// <summary>A proposer that reads the trials so far. It numbers its trials as they start, and repeats no configuration.</summary>
internal abstract class AdaptiveProposer(Ledger ledger, Sampler sampler) : Proposer(ledger)
{
    private readonly Dictionary<int, Configuration> points = [];

    protected int Room => Math.Max(0, Search.Plan.Limit - Ledger.Started);

    /// <summary>Without GPUs the two queues share their slots, and the better trial goes first whichever it is in.</summary>
    protected bool Admits(string model, bool network) => Queues.IsNetwork(model) == network || !network && !Search.Plan.OnGpus;

    /// <summary>The points of a grid that no trial has had yet.</summary>
    protected IEnumerable<Configuration> Untried(ModelGrid grid) =>
        Enumerable.Range(0, grid.Count).Select(point => grid[point]).Where(point => IsNew(Catalogue.Find(grid.Model), point));

    /// <param name="accept">Asked of complete configurations that are new and fit the data.</param>
    protected TrialRecord? Sample(IReadOnlyList<ModelSpace> spaces, Func<Model, Configuration, bool> accept)
    {
        var byModel = spaces.ToDictionary(space => space.Model, space => space.Space);
        List<Observation> history = [.. Ledger.History.Where(trial => byModel.ContainsKey(trial.Model)).Select(trial => new Observation(
            trial.Model,
            PointOf(trial, byModel[trial.Model]),
            trial.State is TrialState.Running or TrialState.Waiting ? null : Ledger.LossSoFar(trial) ?? double.PositiveInfinity))];
        return sampler.Next(spaces, history, Accept) is var (name, chosen) ? Trial(Ledger.Started, Catalogue.Find(name), chosen) : null;

        bool Accept(string name, Configuration point)
        {
            var model = Catalogue.Find(name);
            var complete = model.Complete(point, Search.Shape);
            return !Ledger.HasTried(name, complete) && accept(model, complete) && model.WhyUnfit(complete, Search.Shape) is null;
        }
    }

    private bool IsNew(Model model, Configuration point) => !Ledger.HasTried(model.Name, model.Complete(point, Search.Shape));

    private Configuration PointOf(TrialRecord trial, Space space) => points.TryGetValue(trial.Number, out var known)
        ? known
        : points[trial.Number] = new(trial.Parameters.Where(pair => space.Dimensions.Any(dimension => dimension.Parameter == pair.Key)));
}
