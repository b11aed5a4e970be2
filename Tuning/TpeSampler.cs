namespace Almanac.Tuning;

/// <summary>
/// The tree-structured Parzen estimator (Bergstra et al. 2011, "Algorithms for Hyper-Parameter Optimization"): draws candidates near
/// the best trials, and takes the one where those lie densest against the rest. Unlike the paper's, a kernel spans all dimensions at
/// once, the better trials weigh more, and running trials count among the rest.
/// </summary>
internal sealed class TpeSampler(int seed) : Sampler(seed)
{
    private const int Candidates = 24, MostGood = 25, MostRest = 300, MostStartup = 10;
    private const double GoodShare = 0.15;

    /// <summary>Models without a trial, then a lottery that favours those whose best trial ranks high.</summary>
    protected override IEnumerable<ModelSpace> Order(IReadOnlyList<ModelSpace> spaces, ILookup<string, Observation> trials, Draws draws)
    {
        var best = spaces.Select(space => trials[space.Model].Where(IsScored).Min(trial => trial.Loss) ?? double.MaxValue).ToList();
        var waits = best.Select(loss => -Math.Log(1 - draws.Uniform()) * Math.Pow(1 + best.Count(other => other < loss), 1.5)).ToList();
        return spaces.Index().OrderBy(space => trials.Contains(space.Item.Model) ? waits[space.Index] : -1).Select(space => space.Item);
    }

    protected override IEnumerable<Configuration> Propose(UnitCube cube, IReadOnlyList<Observation> trials, Draws draws)
    {
        var scored = trials.Count(IsScored);
        if (scored < Math.Min(MostStartup, cube.Rulers.Count + 2))
        {
            return [];
        }

        var goodCount = Math.Min(MostGood, (int)Math.Ceiling(GoodShare * scored));
        var best = trials.Where(IsScored).OrderBy(trial => trial.Loss).Take(goodCount).ToList();
        var others = trials.Where(trial => trial.Loss is not null).Except<Observation>(best, ReferenceEqualityComparer.Instance).ToList();
        var kept = Math.Min(MostRest, others.Count);
        var rest = Enumerable.Range(0, kept).Select(index => others[(int)((long)index * others.Count / kept)])
            .Concat(trials.Where(trial => trial.Loss is null).TakeLast(MostRest));

        var good = new Parzen(cube, [.. best.Select((trial, rank) => (cube.PlacesOf(trial.Point), 1.0 / (rank + 1)))], scored);
        var bad = new Parzen(cube, [.. rest.Select(trial => (cube.PlacesOf(trial.Point), 1.0))], scored);
        return Enumerable.Range(0, Candidates).Select(_ => cube.PointAt(good.Draw(draws))).OrderByDescending(point =>
        {
            var places = cube.PlacesOf(point);
            return good.Density(places) / bad.Density(places);
        });
    }

    private static bool IsScored(Observation trial) => trial.Loss is { } loss && double.IsFinite(loss);
}
