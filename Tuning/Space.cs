using System.Text.Json.Serialization;

namespace Almanac.Tuning;

/// <summary>The values that a sampler may give one parameter: those listed, or with <see cref="Range"/> any in it.</summary>
internal sealed record Dimension(string Parameter, IReadOnlyList<ParameterValue> Values, Interval? Range = null)
{
    private const double LeastLogarithmicRatio = 20;

    /// <summary>A range written "low..high", or null when the text is no range.</summary>
    /// <exception cref="FormatException">It is a range, but not one that the parameter can have.</exception>
    public static Dimension? Parse(Parameter parameter, string text)
    {
        if (text.Split("..", StringSplitOptions.TrimEntries) is not { Length: > 1 } ends)
        {
            return null;
        }

        if (parameter is not (IntParameter or RealParameter))
        {
            throw new FormatException($"{parameter.Name} cannot have the range {text}: it must be {parameter.Rule}.");
        }

        // "1...5" could end at 5 or at 0.5.
        if (ends.Length > 2 || text.Contains("...", StringComparison.Ordinal))
        {
            throw new FormatException($"The range {text} of {parameter.Name} must be written low..high.");
        }

        if (parameter.Accept(ends[0])?.Value is not double low || parameter.Accept(ends[1])?.Value is not double high)
        {
            throw new FormatException($"Each end of the range {text} of {parameter.Name} must be {parameter.Rule}.");
        }

        // The quotient of two decimals can fall a hair short of the ratio as written.
        var isLogarithmic = low > 0 && Math.Round(high / low, 9) >= LeastLogarithmicRatio;
        return low < high
            ? new Dimension(parameter.Name, [], new Interval(low, high, isLogarithmic, IsWhole: parameter is IntParameter))
            : throw new FormatException($"The range {text} of {parameter.Name} must run from a lower number to a higher one.");
    }
}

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

    [JsonIgnore]
    public bool HasRanges => Dimensions.Any(dimension => dimension.Range is not null);

    /// <summary>The grid of the listed values, and of each range's two ends.</summary>
    [JsonIgnore]
    public Grid Corners => new([.. Dimensions.Select(dimension =>
        new Axis(dimension.Parameter, dimension.Range is { } range ? [range.Low, range.High] : dimension.Values))]);

    public static Space Of(Grid grid) => new([.. grid.Axes.Select(axis => new Dimension(axis.Parameter, axis.Values))]);

    /// <summary>This space with these values for a parameter, in place of any it had. Repeated values count once.</summary>
    public Space Over(Parameter parameter, params IEnumerable<ParameterValue> values) =>
        With(new Dimension(parameter.Name, [.. values.Distinct()]));

    /// <summary>This space with a range for a parameter, in place of any values it had.</summary>
    public Space Between(Parameter parameter, double low, double high, bool logarithmic = false) =>
        With(new Dimension(parameter.Name, [], new Interval(low, high, logarithmic, IsWhole: parameter is IntParameter)));

    public Space With(Dimension dimension) => new([.. Dimensions.Where(other => other.Parameter != dimension.Parameter), dimension]);
}
