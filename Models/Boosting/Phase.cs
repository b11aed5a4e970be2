using Almanac.Series.Evaluation;
using Almanac.Series.Windows;

namespace Almanac.Models.Boosting;

/// <summary>The place in a cycle from which every scored forecast is made, such as the last hour of the day.</summary>
/// <param name="Cycle">Among the transform's cycles; -1 when origins lie anywhere.</param>
internal readonly record struct Phase(int Cycle, int Place)
{
    public static Phase Any { get; } = new(-1, 0);

    public static Phase Of(Problem problem, WindowSource source) => source.Transform.Cycles.Index()
        .Where(cycle => cycle.Item.Places > 1 && problem.Stride % cycle.Item.Places == 0)
        .SelectMany(cycle => problem.ValidationOrigins.Take(1)
            .Select(first => new Phase(cycle.Index, source.Places(first.Group, first.Row)[cycle.Index])))
        .FirstOrDefault(phase => problem.ValidationOrigins.All(origin => phase.Holds(source, origin)), Any);

    public bool Holds(WindowSource source, Origin origin) =>
        Cycle < 0 || origin.Row >= 0 && source.Places(origin.Group, origin.Row)[Cycle] == Place;
}
