namespace Almanac.Tuning;

/// <summary>Draws points evenly, whatever the scores. The models take turns.</summary>
internal sealed class RandomSampler(int seed) : Sampler(seed)
{
    protected override IEnumerable<ModelSpace> Order(IReadOnlyList<ModelSpace> spaces, ILookup<string, Observation> trials, Draws draws) =>
        spaces.OrderBy(space => trials[space.Model].Count());

    protected override IEnumerable<Configuration> Propose(UnitCube cube, IReadOnlyList<Observation> trials, Draws draws) => [];
}
