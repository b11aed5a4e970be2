using System.Globalization;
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

        try
        {
            if (inputs.Any(input => !string.IsNullOrEmpty(input) && System.IO.Path.GetFullPath(input) == System.IO.Path.GetFullPath(path)))
            {
                throw new InputException($"--out is '{path}', which is also an input. Choose another name.");
            }

            var leaveNoTrace = File.Exists(path) ? FileOptions.None : FileOptions.DeleteOnClose;
            new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0, leaveNoTrace).Dispose();
            return new ForecastFile(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"--out is '{path}', which cannot be written: {error.Message}", error);
        }
    }

    public void Write(IReadOnlyList<ForecastPoint> points)
    {
        using var csv = Sep.New(',').Writer(options => options with { Escape = true }).ToFile(Path);
        foreach (var point in points)
        {
            using var row = csv.NewRow();
            row["group"].Set(point.Group ?? "");
            row["series"].Set(point.Series);
            row["time"].Set(point.Time?.ToString() ?? "");
            row["step"].Format(point.Step);
            row["value"].Set(point.Value.ToString(CultureInfo.InvariantCulture));
        }
    }
}
