using System.Globalization;
using System.Text.Json;
using Almanac.Series;
using Almanac.Series.Intervals;
using nietras.SeparatedValues;

namespace Almanac.Cli.Output;

/// <summary>The file that --out names.</summary>
internal sealed class ForecastFile
{
    private ForecastFile(string path) => Path = path;

    public string Path { get; }

    /// <summary>Checks now that the file can be written, rather than after a long search. Null without a path.</summary>
    /// <param name="inputs">Files that must not be written over.</param>
    public static ForecastFile? Prepare(string? path, params string?[] inputs)
    {
        if (path is null)
        {
            return null;
        }

        if (Extension(path) is ".xlsx" or ".xls" or ".gz" or ".zip")
        {
            throw new InputException($"--out is '{path}', but forecasts are written as .csv, .tsv, .json, .jsonl or .parquet.");
        }

        Writable.Check("--out", path, inputs);
        return new ForecastFile(path);
    }

    /// <summary>Writes the format that the extension names, and CSV under any other.</summary>
    public void Write(IReadOnlyList<ForecastPoint> points)
    {
        switch (Extension(Path))
        {
            case ".json":
                using (var file = File.Create(Path))
                {
                    JsonSerializer.Serialize(file, points, AlmanacJson.Options);
                }

                break;
            case ".jsonl" or ".ndjson":
                File.WriteAllLines(Path, points.Select(AlmanacJson.Write));
                break;
            case ".parquet":
                ParquetForecast.Write(Path, points);
                break;
            case var other:
                WriteText(points, other == ".tsv" ? '\t' : ',');
                break;
        }
    }

    private static string Extension(string path) => System.IO.Path.GetExtension(path).ToLowerInvariant();

    /// <summary>An apostrophe keeps a spreadsheet from running a name as a formula.</summary>
    private static string AsText(string name) => name.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? $"'{name}" : name;

    private void WriteText(IReadOnlyList<ForecastPoint> points, char separator)
    {
        using var csv = Sep.New(separator).Writer(options => options with { Escape = true }).ToFile(Path);
        foreach (var point in points)
        {
            using var row = csv.NewRow();
            row["group"].Set(AsText(point.Group ?? ""));
            row["series"].Set(AsText(point.Series));
            row["time"].Set(point.Time?.ToString() ?? "");
            row["step"].Format(point.Step);
            row["value"].Set(point.Value.ToString(CultureInfo.InvariantCulture));
            foreach (var interval in point.Intervals)
            {
                row[Levels.LowerKey(interval.Level)].Set(interval.Lower.ToString(CultureInfo.InvariantCulture));
                row[Levels.UpperKey(interval.Level)].Set(interval.Upper.ToString(CultureInfo.InvariantCulture));
            }
        }
    }
}
