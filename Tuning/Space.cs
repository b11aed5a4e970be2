using System.Text.Json.Serialization;

namespace Almanac.Tuning;

/// <summary>The values that a sampler may give one parameter: those listed, or with <see cref="Range"/> any in it.</summary>
internal sealed record Dimension(string Parameter, IReadOnlyList<ParameterValue> Values, Interval? Range = null);

/// <param name="IsLogarithmic">Equal ratios are equally likely; <paramref name="Low"/> is then above zero.</param>
internal sealed record Interval(double Low, double High, bool IsLogarithmic = false, bool IsWhole = false);

/// <summary>Where a sampler may look for one model's configurations.</summary>
internal sealed record Space(IReadOnlyList<Dimension> Dimensions)
{
    /// <summary>How many different points there are; infinite with a range of real numbers.</summary>
    [JsonIgnore]
    public double Count => Dimensions.Aggregate(1.0, (count, dimension) => count * dimension.Range switch
    {
        null => dimension.Values.Count,
        { IsWhole: true } range => range.High - range.Low + 1,
        _ => double.PositiveInfinity,
    });

    public static Space Of(Grid grid) => new([.. grid.Axes.Select(axis => new Dimension(axis.Parameter, axis.Values))]);

    /// <summary>This space with these values for a parameter, in place of any it had. Repeated values count once.</summary>
    public Space Over(Parameter parameter, params IEnumerable<ParameterValue> values) =>
        With(new Dimension(parameter.Name, [.. values.Distinct()]));

    /// <summary>This space with a range for a parameter, in place of any values it had.</summary>
    public Space Between(Parameter parameter, double low, double high, bool logarithmic = false) =>
        With(new Dimension(parameter.Name, [], new Interval(low, high, logarithmic, IsWhole: parameter is IntParameter)));

    public Space With(Dimension dimension) => new([.. Dimensions.Where(other => other.Parameter != dimension.Parameter), dimension]);
}
