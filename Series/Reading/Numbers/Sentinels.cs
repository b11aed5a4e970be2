using System.Globalization;
using Almanac.Series.Reading.Columns;

namespace Almanac.Series.Reading.Numbers;

/// <summary>Warns of numbers that probably stand for no value, such as -9999.</summary>
internal static class Sentinels
{
    public static IEnumerable<string> Warnings(IEnumerable<ColumnReport> columns, FileColumns file) => columns
        .Where(column => column is { Role: not ColumnRole.Ignored, Min: not null } && column.Min < column.Max)
        .SelectMany(column => new[] { column.Min!.Value, column.Max!.Value }
            .Where(extreme => IsCustomary(extreme) && StandsApart(extreme, file.Values(column.Name)!.Numbers))
            .Select(extreme => (Text: extreme.ToString(CultureInfo.InvariantCulture), column.Name)))
        .GroupBy(found => found.Text, found => found.Name)
        .Select(names => $"{names.Key} lies far from the other values of {Wording.List(names)}. " +
            $"If it stands for a missing value, give --missing {names.Key}.");

    private static bool IsCustomary(double value)
    {
        var digits = Math.Abs(value).ToString(CultureInfo.InvariantCulture).Replace(".", "", StringComparison.Ordinal);
        return value is -200 or -1000 or -32768 or -32767 or 32767 or 65535 or -8888 or -7777
            || (digits.Length >= 2 && !digits.AsSpan().ContainsAnyExcept('9'));
    }

    private static bool StandsApart(double extreme, Chunks<double> values)
    {
        var (least, most) = (double.MaxValue, double.MinValue);
        for (var row = 0; row < values.Count; row++)
        {
            if (values[row] is var value && !double.IsNaN(value) && value != extreme)
            {
                (least, most) = (Math.Min(least, value), Math.Max(most, value));
            }
        }

        return (extreme < 0 && least >= 0) || Math.Max(least - extreme, extreme - most) > (most - least) / 2;
    }
}
