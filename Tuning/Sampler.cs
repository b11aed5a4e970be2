namespace Almanac.Tuning;

/// <summary>A trial as a sampler sees it.</summary>
/// <param name="Point">Just the sampled parameters. It may lack some of the space's, or lie outside it.</param>
/// <param name="Loss">Lower is better; null while the trial runs; +infinity if it failed.</param>
internal sealed record Observation(string Model, Configuration Point, double? Loss);

internal sealed record ModelSpace(string Model, Space Space);

/// <summary>Chooses what to try next. It keeps nothing between calls, so a search that restarts goes on from its trials' records.</summary>
internal abstract class Sampler(int seed)
{
    private const int RandomTries = 1000;

    /// <summary>Bounds the walk through a vast space of which nothing is accepted.</summary>
    private const int MostRefusals = 100_000;

    /// <summary>
    /// A point that is not in the history and that <paramref name="accept"/> takes; null when none can be found, as when finite
    /// spaces are used up. The same seed and history give the same answer.
    /// </summary>
    public (string Model, Configuration Point)? Next(
        IReadOnlyList<ModelSpace> spaces, IReadOnlyList<Observation> history, Func<string, Configuration, bool> accept)
    {
        var draws = new Draws(seed, history.Count);
        var trials = history.ToLookup(trial => trial.Model);
        foreach (var (model, space) in Order(spaces, trials, draws))
        {
            var cube = new UnitCube(space);
            if (cube.Count == 0)
            {
                continue;
            }

            var seen = trials[model].Select(trial => trial.Point).ToHashSet();
            var candidates = Propose(cube, [.. trials[model]], draws).Concat(Anywhere(cube, draws));

            // Adding to the set also spares a refused point a second hearing.
            if (candidates.Where(seen.Add).Take(MostRefusals).FirstOrDefault(point => accept(model, point)) is { } next)
            {
                return (model, next);
            }
        }

        return null;
    }

    /// <summary>All the models; the first that has a point left gets the trial.</summary>
    protected abstract IEnumerable<ModelSpace> Order(IReadOnlyList<ModelSpace> spaces, ILookup<string, Observation> trials, Draws draws);

    /// <summary>Points to prefer to random ones, best first.</summary>
    protected abstract IEnumerable<Configuration> Propose(UnitCube cube, IReadOnlyList<Observation> trials, Draws draws);

    private static IEnumerable<Configuration> Anywhere(UnitCube cube, Draws draws)
    {
        var drawn = Enumerable.Range(0, (int)Math.Min(RandomTries, cube.Count)).Select(_ => cube.Draw(draws));
        return double.IsFinite(cube.Count) ? drawn.Concat(cube.Walk(draws)) : drawn;
    }
}
