using System.Collections;
using System.Globalization;
using System.Reflection;
using System.Text.Json;
using Almanac.Series;

namespace Almanac.Client.Http;

/// <summary>The properties of this one are keys of the query itself, with no prefix.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class InlineAttribute : Attribute;

/// <summary>One key of a URL's query.</summary>
/// <param name="Kind">That of its value, or of each item if it is a list.</param>
/// <param name="Path">The properties that lead to it.</param>
internal sealed record QueryKey(string Name, Type Kind, bool IsList, PropertyInfo[] Path);

/// <summary>
/// A record as a URL's query. A key is a property's name in camel case, "outer.inner" for a nested record, and a list repeats its
/// key. Words are spelt as in JSON.
/// </summary>
internal sealed class QueryKeys
{
    private readonly Type type;

    private QueryKeys(Type type) => (this.type, All) = (type, Find(type, "", []).ToDictionary(key => key.Name));

    public IReadOnlyDictionary<string, QueryKey> All { get; }

    public static QueryKeys Of<T>() where T : new() => Known<T>.Keys;

    public static IEnumerable<string> Words(Type choice) => Enum.GetValues(choice).Cast<object>().Select(Spell);

    /// <summary>The values that differ from a new record's, after a question mark if there are any.</summary>
    public string Write(object? query)
    {
        var usual = Activator.CreateInstance(type);
        var pairs =
            from key in All.Values
            let value = ValueIn(query, key)
            where value is not null && !value.Equals(ValueIn(usual, key))
            from item in !key.IsList ? [value]
                : key.Kind == typeof(string) ? ((IEnumerable)value).Cast<object>()
                : [string.Join(',', ((IEnumerable)value).Cast<object>().Select(Spell))]
            select $"{key.Name}={Uri.EscapeDataString(Spell(item))}";
        return string.Join('&', pairs) is { Length: > 0 } text ? "?" + text : "";
    }

    /// <exception cref="InputException">A key is unknown, or a value is not of its key's kind.</exception>
    public object Read(IEnumerable<(string Name, IReadOnlyList<string?> Values)> given)
    {
        var query = Activator.CreateInstance(type)!;
        foreach (var (name, values) in given)
        {
            var key = All.GetValueOrDefault(name) ?? throw new InputException(Names.Unknown("query key", name, All.Keys));
            var value = key.IsList ? List(key, values)
                : values is [var only] ? Parse(key, only ?? "")
                : throw new InputException($"The query gives '{name}' {values.Count} times; it takes one value.");
            key.Path[^1].SetValue(key.Path[..^1].Aggregate(query, (owner, step) => step.GetValue(owner)!), value);
        }

        return query;
    }

    private static IEnumerable<QueryKey> Find(Type owner, string prefix, PropertyInfo[] path) =>
        owner.GetProperties(BindingFlags.Public | BindingFlags.Instance).Where(property => property.CanWrite).SelectMany(property =>
        {
            var (name, kind) = (prefix + JsonNamingPolicy.CamelCase.ConvertName(property.Name), property.PropertyType);
            return kind.IsClass && kind != typeof(string)
                ? Find(kind, property.IsDefined(typeof(InlineAttribute)) ? prefix : name + ".", [.. path, property])
                : [new QueryKey(name, kind.GenericTypeArguments.FirstOrDefault(kind), IsList: kind.IsInterface, [.. path, property])];
        });

    private static object? ValueIn(object? query, QueryKey key) =>
        key.Path.Aggregate(query, (owner, step) => owner is null ? null : step.GetValue(owner));

    private static string Spell(object value) => value switch
    {
        Enum choice => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString()),
        bool flag => flag ? "true" : "false",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    // A name may hold a comma, so only numbers can share a key.
    private static Array List(QueryKey key, IReadOnlyList<string?> values)
    {
        string[] items = key.Kind == typeof(string)
            ? [.. values.Select(value => value ?? "")]
            : string.Join(',', values).Split(',', StringSplitOptions.RemoveEmptyEntries);
        var list = Array.CreateInstance(key.Kind, items.Length);
        Array.Copy(Array.ConvertAll(items, item => Parse(key, item)), list, items.Length);
        return list;
    }

    private static object Parse(QueryKey key, string text)
    {
        var culture = CultureInfo.InvariantCulture;
        (object? Value, string Wanted) read = key.Kind switch
        {
            var kind when kind == typeof(string) => (text, ""),
            var kind when kind == typeof(int) => (int.TryParse(text, culture, out var whole) ? whole : null, "a whole number"),
            var kind when kind == typeof(long) => (long.TryParse(text, culture, out var whole) ? whole : null, "a whole number"),
            var kind when kind == typeof(double) =>
                (double.TryParse(text, NumberStyles.Float, culture, out var real) && double.IsFinite(real) ? real : null, "a number"),
            var kind when kind == typeof(bool) => (bool.TryParse(text, out var flag) ? flag : null, "true or false"),
            var kind when kind == typeof(Guid) => (Guid.TryParse(text, out var id) ? id : null, "a UUID"),
            var kind => (
                Enum.GetValues(kind).Cast<object>().FirstOrDefault(choice => Spell(choice) == text),
                $"one of {string.Join(", ", Words(kind))}"),
        };
        return read.Value ?? throw new InputException($"The query's '{key.Name}' is '{text}'; it must be {read.Wanted}.");
    }

    private static class Known<T>
    {
        public static readonly QueryKeys Keys = new(typeof(T));
    }
}
