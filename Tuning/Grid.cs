using System.Text.Json.Serialization;

namespace Almanac.Tuning;

internal sealed record Axis(string Parameter, IReadOnlyList<ParameterValue> Values);

/// <summary>Every combination of some axes' values. Points are computed by index, never listed; the last axis runs fastest.</summary>
internal sealed record Grid(IReadOnlyList<Axis> Axes)
{
    /// <summary>The grid of one point, at which every parameter has its default.</summary>
    public static Grid Defaults { get; } = new([]);

    /// <summary>A double, since a careless grid overflows any integer.</summary>
    [JsonIgnore]
    public double Count => Axes.Aggregate(1.0, (count, axis) => count * axis.Values.Count);

    public Configuration this[int index]
    {
        get
        {
            var point = new Dictionary<string, ParameterValue>();
            foreach (var axis in Axes.Reverse())
            {
                (index, var position) = Math.DivRem(index, axis.Values.Count);
                point[axis.Parameter] = axis.Values[position];
            }

            return new Configuration(point);
        }
    }

    /// <summary>This grid with another's axes, which replace any for the same parameters.</summary>
    public Grid With(Grid other) =>
        new([.. Axes.ExceptBy(other.Axes.Select(axis => axis.Parameter), axis => axis.Parameter), .. other.Axes]);

    /// <summary>This grid with one more axis. Repeated values count once.</summary>
    public Grid Over(Parameter parameter, params IEnumerable<ParameterValue> values) =>
        new([.. Axes, new Axis(parameter.Name, [.. values.Distinct()])]);
}
