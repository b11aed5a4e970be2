using System.Globalization;
using Almanac.Series.Time;

namespace Almanac.Series.Reading.Rows;

/// <summary>The rows to keep: each end is open, a time, or a row number of each group.</summary>
internal sealed class RowRange
{
    private readonly (long? Row, Timestamp? Time) from, until;

    public RowRange(ReadOptions options, bool hasTimes)
    {
        (from, until) = (Parse("--from", options.From, hasTimes), Parse("--until", options.Until, hasTimes));
        Text = $"{options.From?.Insert(0, "--from ")} {options.Until?.Insert(0, "--until ")}".Trim();
    }

    public static RowRange All { get; } = new(new ReadOptions(), hasTimes: false);

    /// <summary>The options as the user gave them.</summary>
    public string Text { get; }

    /// <summary>What the row numbers leave of a group's grid indices, given the index of its row 0.</summary>
    public (long Start, long End) Cut(long start, long end, long rowZero) =>
        (Math.Max(start, (rowZero + from.Row) ?? start), Math.Min(end, (rowZero + until.Row) ?? end));

    /// <summary>Tells which readings of a clock are kept.</summary>
    public Func<DateTime, bool> Keeps(Clock clock)
    {
        DateTime? first = from.Time is { } start ? clock.Read(start) : null, end = until.Time is { } stop ? clock.Read(stop) : null;
        return reading => !(reading < first) && !(reading >= end);
    }

    private static (long?, Timestamp?) Parse(string option, string? text, bool hasTimes) =>
        text is null ? (null, null)
        : long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var row) ? (Math.Min(row, int.MaxValue), null)
        : !Timestamp.TryParse(text, out var time)
            ? throw new InputException($"{option} is '{text}', which is not a row number or a time such as 2014-01-01.")
        : hasTimes ? (null, time)
        : throw new InputException(
            $"{option} is a time, but the file has no time column. Give a row number, or name one with --time.");
}
