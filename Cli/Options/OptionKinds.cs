using System.CommandLine;
using System.Globalization;

namespace Almanac.Cli.Options;

/// <summary>Makes options of the few kinds that Almanac has. Their errors give the option, its value and the rule.</summary>
internal static class OptionKinds
{
    public static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    /// <summary>A flag whose default depends on other options, and that may be followed by true or false.</summary>
    public static Option<bool?> Switch(string name, string description) => new(name) { HelpName = "true|false", Description = description };

    public static Option<string> Text(string name, string valueName, string description) =>
        new(name) { HelpName = valueName, Description = description };

    /// <summary>May be given several times.</summary>
    public static Option<string[]> Repeated(string name, string valueName, string description) =>
        new(name) { HelpName = valueName, Description = description, Arity = ArgumentArity.OneOrMore };

    /// <summary>Comma-separated, or given several times.</summary>
    public static Option<string[]> List(string name, string description) => new(name)
    {
        HelpName = "a,b",
        Description = description,
        Arity = ArgumentArity.OneOrMore,
        CustomParser = given => [.. given.Tokens.SelectMany(token => Split(token.Value))],
    };

    public static Option<int?> Whole(string name, string description, int least = int.MinValue) => Parsed<int>(
        name,
        "N",
        description,
        least == int.MinValue ? "a whole number" : $"a whole number, {least} or more",
        text => int.TryParse(text, CultureInfo.InvariantCulture, out var number) && number >= least ? number : null);

    public static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        var choices = Enum.GetValues<T>().ToDictionary(choice => choice.ToString().ToLowerInvariant(), StringComparer.OrdinalIgnoreCase);
        return Parsed<T>(
            name,
            string.Join('|', choices.Keys),
            description,
            string.Join(" or ", choices.Keys),
            text => choices.TryGetValue(text, out var choice) ? choice : null);
    }

    public static Option<T?> Parsed<T>(string name, string valueName, string description, string rule, Func<string, T?> parse)
        where T : struct => new(name)
        {
            HelpName = valueName,
            Description = description,
            CustomParser = given =>
            {
                var value = parse(given.Tokens[0].Value);
                if (value is null)
                {
                    given.AddError($"{name} is '{given.Tokens[0].Value}'; it must be {rule}.");
                }

                return value;
            },
        };

    public static string[] Split(string list) => list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
}
