using System.CommandLine;
using System.Text.Json;
using Almanac.Series;

namespace Almanac.Cli.Options;

/// <summary>Options as a JSON object, such as { "horizon": 24, "set": { "hidden": [32, 64] } }. The command line wins.</summary>
internal static class SpecFile
{
    private static readonly JsonDocumentOptions Lenient = new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    public static List<string> Arguments(string path, ParseResult given)
    {
        using var spec = Read(path);
        var command = given.CommandResult.Command;
        var everyOption = given.RootCommandResult.Command.Subcommands.SelectMany(other => other.Options).Select(o => o.Name[2..]).ToList();
        var arguments = new List<string>();
        foreach (var setting in spec.RootElement.EnumerateObject())
        {
            var name = JsonNamingPolicy.KebabCaseLower.ConvertName(setting.Name);
            if (!everyOption.Contains(name))
            {
                throw new InputException($"{path}: {Names.Unknown("setting", setting.Name, everyOption)}");
            }

            // One file may serve several commands, each taking the settings it has.
            if (command.Options.FirstOrDefault(known => known.Name == $"--{name}") is { } option
                && given.GetResult(option) is null or { Implicit: true })
            {
                arguments.AddRange(Values(setting.Value, option).SelectMany(value => new[] { option.Name, value }));
            }
        }

        return arguments;
    }

    private static IEnumerable<string> Values(JsonElement value, Option option) => value.ValueKind switch
    {
        JsonValueKind.Null => [],
        JsonValueKind.Object => value.EnumerateObject().Select(axis => $"{axis.Name}={Joined(axis.Value)}"),
        JsonValueKind.Array when option.ValueType.IsArray => value.EnumerateArray().Select(Joined),
        _ => [Joined(value)],
    };

    private static string Joined(JsonElement value) =>
        value.ValueKind == JsonValueKind.Array ? string.Join(',', value.EnumerateArray().Select(Joined)) : value.ToString();

    private static JsonDocument Read(string path)
    {
        try
        {
            using var text = new StreamReader(DataSource.FromFile(path).Open());
            return JsonDocument.Parse(text.ReadToEnd(), Lenient) is { RootElement.ValueKind: JsonValueKind.Object } spec
                ? spec
                : throw new InputException($"{path} must hold a JSON object of options, such as {{ \"horizon\": 24 }}.");
        }
        catch (JsonException error)
        {
            throw new InputException($"{path} is not valid JSON, at line {error.LineNumber + 1}.", error);
        }
    }
}
