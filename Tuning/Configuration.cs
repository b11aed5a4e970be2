using System.Collections.Immutable;

namespace Almanac.Tuning;

/// <summary>Values for a model's parameters, in name order.</summary>
internal sealed class Configuration : IEquatable<Configuration>
{
    private readonly ImmutableSortedDictionary<string, ParameterValue> values;

    // Kept, since a sampler hashes its whole history at every call.
    private int? hash;

    public Configuration(IEnumerable<KeyValuePair<string, ParameterValue>> values) =>
        this.values = values.ToImmutableSortedDictionary(StringComparer.Ordinal);

    public static Configuration Empty { get; } = new([]);

    public IReadOnlyDictionary<string, ParameterValue> Values => values;

    public int this[IntParameter parameter] => (int)(double)values[parameter.Name].Value;

    public double this[RealParameter parameter] => (double)values[parameter.Name].Value;

    public string this[ChoiceParameter parameter] => (string)values[parameter.Name].Value;

    public bool this[FlagParameter parameter] => (bool)values[parameter.Name].Value;

    public Configuration With(string name, ParameterValue value) => new(values.SetItem(name, value));

    /// <summary>Sets the parameter unless it has a value already.</summary>
    public Configuration OrDefault(Parameter parameter, ParameterValue value) =>
        values.ContainsKey(parameter.Name) ? this : With(parameter.Name, value);

    public bool Equals(Configuration? other) => other is not null && values.Count == other.values.Count
        && values.All(pair => other.values.TryGetValue(pair.Key, out var value) && value == pair.Value);

    public override bool Equals(object? obj) => Equals(obj as Configuration);

    public override int GetHashCode() => hash ??= values.Aggregate(0, (sum, pair) => HashCode.Combine(sum, pair.Key, pair.Value));

    /// <summary>For example "hidden=50 window=168". Equal configurations give equal text.</summary>
    public override string ToString() => string.Join(' ', values.Select(pair => $"{pair.Key}={pair.Value}"));
}
