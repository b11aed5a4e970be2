using System.Text.Json;
using System.Text.RegularExpressions;
using Almanac.Series.Reading.Cells;

namespace Almanac.Series.Reading.Formats;

/// <summary>The rows of JSON Lines, or of a JSON array of objects. A nested value is named by its path, as in wind.speed.</summary>
internal static partial class JsonRows
{
    public static bool IsJson(string head) => Opening(head) is ['{' or '[', .. var rest] && rest.TrimStart() is ['"' or '{', ..];

    public static CellReader Open(TextContent text, string file)
    {
        var asides = new SortedSet<int>();
        var lines = WithoutAsides(text, asides);
        var records = Opening(text.Head)[0] == '[' ? Elements(lines, file) : Lines(lines, file);
        var columns = new OrderedDictionary<string, int>();
        foreach (var (name, _) in records.SelectMany(record => Cells(record.Value, "")))
        {
            columns.TryAdd(name, columns.Count);
            Limits.Check(columns.Count, Limits.Columns, "column", file);
        }

        var rows = records.Select(record => (record.Line, Row(record.Value, columns)));
        string[] notes =
            asides.Count > 0 ? [$"Left out as comments or fences: {Wording.Count(asides.Count, "line")}, from line {asides.Min}."] : [];
        return new TypedReader(rows.Prepend((0, [.. columns.Keys])), startsWithNames: true, text.Notes.Concat(notes));
    }

    /// <summary>A comment or a Markdown fence. No line of JSON starts as these do.</summary>
    private static bool IsAside(string line) =>
        line.AsSpan().TrimStart() is var start && (start is ['`', '`', '`', ..] || CellKinds.OpensComment(start));

    /// <summary>The first two lines that count, since a bracket may stand alone on its line.</summary>
    private static string Opening(string head) => string.Concat(head
        .Split(['\r', '\n'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Where(line => !IsAside(line)).Take(2));

    /// <summary>Each aside becomes a blank line, so that the others keep their numbers.</summary>
    private static IEnumerable<(int Line, string Json)> WithoutAsides(TextContent text, SortedSet<int> asides)
    {
        using var reader = text.Open();
        for (var line = 1; reader.ReadLine() is { } json; line++)
        {
            if (IsAside(json))
            {
                asides.Add(line);
                json = "";
            }

            yield return (line, json);
        }
    }

    private static string[] Row(JsonElement record, OrderedDictionary<string, int> columns)
    {
        var row = new string[columns.Count];
        Array.Fill(row, "");
        foreach (var (name, value) in Cells(record, ""))
        {
            row[columns[name]] = value.ValueKind switch
            {
                JsonValueKind.Number => TypedReader.Number(value.GetRawText()),
                JsonValueKind.Null => "",
                _ => value.ToString().Trim(),
            };
        }

        return row;
    }

    private static IEnumerable<(string Name, JsonElement Value)> Cells(JsonElement record, string path) =>
        record.EnumerateObject().SelectMany(field => field.Value.ValueKind == JsonValueKind.Object
            ? Cells(field.Value, $"{path}{field.Name}.")
            : [(path + field.Name, field.Value)]);

    private static IEnumerable<(int Line, JsonElement Value)> Lines(IEnumerable<(int Line, string Json)> lines, string file)
    {
        foreach (var (line, json) in lines)
        {
            if (!string.IsNullOrWhiteSpace(json))
            {
                yield return json.Length > Limits.LineChars
                    ? throw Limits.LongLine(line, file)
                    : Record(Parse(json, line, file), line, file);
            }
        }
    }

    private static List<(int Line, JsonElement Value)> Elements(IEnumerable<(int Line, string Json)> lines, string file)
    {
        var array = Parse(string.Join('\n', lines.Select(line => line.Json)), 1, file);
        return [.. array.EnumerateArray().Select((value, position) => Record(value, position + 1, file))];
    }

    private static (int, JsonElement) Record(JsonElement value, int line, string file) => value.ValueKind == JsonValueKind.Object
        ? (line, value)
        : throw new InputException($"Record {line} of '{file}' is not a JSON object. Each row must be one.");

    private static JsonElement Parse(string json, int line, string file)
    {
        try
        {
            // Python writes a bare NaN, which JSON does not have.
            return JsonElement.Parse(json.Contains("NaN", StringComparison.Ordinal) ? BareNaN().Replace(json, "null") : json);
        }
        catch (JsonException error)
        {
            throw new InputException(
                $"Line {line + error.LineNumber} of '{file}' is not valid JSON. Give one object a line, or one array of objects.", error);
        }
    }

    [GeneratedRegex(@"(?<="":\s*)NaN\b")]
    private static partial Regex BareNaN();
}
