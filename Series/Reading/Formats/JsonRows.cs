using System.Text.Json;
using System.Text.RegularExpressions;
using Almanac.Series.Reading.Cells;

namespace Almanac.Series.Reading.Formats;

/// <summary>The rows of JSON Lines, or of a JSON array of objects. A nested value is named by its path, as in wind.speed.</summary>
internal static partial class JsonRows
{
    public static bool IsJson(string head) =>
        head.AsSpan().TrimStart() is ['{' or '[', .. var rest] && rest.TrimStart() is ['"' or '{', ..];

    public static CellReader Open(TextContent text, string file)
    {
        var records = text.Head.AsSpan().TrimStart()[0] == '[' ? Elements(text, file) : Lines(text, file);
        var columns = new OrderedDictionary<string, int>();
        foreach (var (name, _) in records.SelectMany(record => Cells(record.Value, "")))
        {
            columns.TryAdd(name, columns.Count);
            Limits.Check(columns.Count, Limits.Columns, "column", file);
        }

        var rows = records.Select(record => (record.Line, Row(record.Value, columns)));
        return new TypedReader(rows.Prepend((0, [.. columns.Keys])), startsWithNames: true, text.Notes);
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

    private static IEnumerable<(int Line, JsonElement Value)> Lines(TextContent text, string file)
    {
        using var reader = text.Open();
        for (var line = 1; reader.ReadLine() is { } json; line++)
        {
            if (!string.IsNullOrWhiteSpace(json))
            {
                yield return json.Length > Limits.LineChars
                    ? throw Limits.LongLine(line, file)
                    : Record(Parse(json, line, file), line, file);
            }
        }
    }

    private static List<(int Line, JsonElement Value)> Elements(TextContent text, string file)
    {
        using var reader = text.Open();
        return [.. Parse(reader.ReadToEnd(), 1, file).EnumerateArray().Select((value, position) => Record(value, position + 1, file))];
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
