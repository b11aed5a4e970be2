namespace Almanac.Tuning;

/// <summary>A space with a <see cref="Ruler"/> along each dimension: its points are arrays of places from 0 to 1.</summary>
internal sealed class UnitCube(Space space)
{
    public IReadOnlyList<Ruler> Rulers { get; } = [.. space.Dimensions.Select(Ruler.Of)];

    public double Count => Rulers.Any(ruler => ruler.Count == 0) ? 0 : Rulers.Aggregate(1.0, (count, ruler) => count * ruler.Count);

    public Configuration PointAt(double[] places) => Point(axis => Rulers[axis].ValueAt(places[axis]));

    /// <summary>NaN where the point says nothing of a dimension.</summary>
    public double[] PlacesOf(Configuration point) =>
    [
        .. space.Dimensions.Select((dimension, axis) =>
            point.Values.TryGetValue(dimension.Parameter, out var value) ? Rulers[axis].PlaceOf(value) : double.NaN),
    ];

    public Configuration Draw(Draws draws) => Point(axis => Rulers[axis].ValueAt(draws.Uniform()));

    /// <summary>Every point of a finite space once, from a random one on.</summary>
    public IEnumerable<Configuration> Walk(Draws draws)
    {
        var indices = Rulers.Select(ruler => draws.Below((int)ruler.Count)).ToArray();
        for (var left = Count; left > 0; left--)
        {
            yield return Point(axis => Rulers[axis].Value(indices[axis]));
            var turning = 0;
            while (turning < indices.Length && ++indices[turning] == Rulers[turning].Count)
            {
                indices[turning++] = 0;
            }
        }
    }

    private Configuration Point(Func<int, ParameterValue> valueOn) =>
        new(space.Dimensions.Select((dimension, axis) => KeyValuePair.Create(dimension.Parameter, valueOn(axis))));
}
