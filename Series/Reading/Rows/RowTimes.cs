using Almanac.Series.Reading.Columns;
using Almanac.Series.Time;

namespace Almanac.Series.Reading.Rows;

/// <summary>Each row's time, brought onto one clock.</summary>
/// <param name="Local">What that clock reads; in a resampled file, at the start of the row's step.</param>
/// <param name="AsWritten">The same before any resampling.</param>
/// <param name="Layout">The layout, with what the whole columns have settled.</param>
internal sealed record RowTimes(DateTime[] Local, DateTime[] AsWritten, Clock Clock, Layout Layout)
{
    /// <summary>The rows without values that a file has for the hour that the clocks skip.</summary>
    public IReadOnlySet<int> Void { get; private init; } = new HashSet<int>();

    /// <summary>Null without time columns.</summary>
    /// <param name="grid">The dataset's grid, when the file is a later one.</param>
    public static RowTimes? Of(FileColumns file, Layout layout, TimeGrid? grid, List<string> notes)
    {
        if (layout.Time.Count == 0)
        {
            return null;
        }

        (var times, layout) = WrittenTimes.Of(file, layout, notes);
        var wholeDays = layout.Resample?.IsWholeDays
            ?? (grid is null ? null : grid.Unit == StepUnit.Months || grid.Size % TimeSpan.TicksPerDay == 0);
        if (layout.TimeZone is null)
        {
            var (local, offset) = OnOneClock(times, grid, wholeDays, layout.Resample is not null, notes);
            return new RowTimes(Floored(local), local, new Clock(offset), layout);
        }

        var zone = new Zone(layout.TimeZone);
        var (utc, skipped) = ClockChanges.ToUtc(times, zone, file);
        var shown = Array.ConvertAll(utc, time => zone.Show(time).Local);
        if (wholeDays ?? Array.TrueForAll(shown, time => time.TimeOfDay == shown[0].TimeOfDay))
        {
            shown = [.. times.Select((time, row) => time.Offset is null ? time.Local : shown[row])];
            return new RowTimes(Floored(shown), utc, default, layout);
        }

        notes.Add($"Times are in {zone.Id}; steps go by the time that really passes, also when the clocks change.");

        // Steps of up to an hour start with the local hour. Longer ones cannot keep to the local clock as it changes.
        var floored = layout.Resample is not { } size ? utc
            : [.. utc.Select(
                (time, row) => size.Size <= TimeSpan.TicksPerHour ? time - (shown[row] - size.Floor(shown[row])) : size.Floor(time))];
        return new RowTimes(floored, utc, new Clock(null, zone.Id), layout) { Void = skipped };

        DateTime[] Floored(DateTime[] exact) => layout.Resample is { } step ? Array.ConvertAll(exact, step.Floor) : exact;
    }

    private static (DateTime[], TimeSpan?) OnOneClock(
        Timestamp[] times, TimeGrid? grid, bool? wholeDays, bool isResampled, List<string> notes)
    {
        var offset = grid is null
            ? times.Where(time => time.Offset is not null).DefaultIfEmpty().MaxBy(time => time.At(TimeSpan.Zero)).Offset
            : grid.Offset;
        if (times.All(time => time.Offset is null || time.Offset == offset))
        {
            return ([.. times.Select(time => time.Local)], offset);
        }

        // Days stay whole across a change of the clocks; shorter steps go by the time that has really passed.
        var dayStart = (grid?.Anchor ?? times[0].Local).TimeOfDay;
        var keepsDates = (wholeDays ?? times.Any(time => time.Local.Date != times[0].Local.Date))
            && (isResampled || times.All(time => time.Local.TimeOfDay == dayStart));
        notes.Add(keepsDates ? "The times have several offsets from UTC; being whole days apart, they are read without them."
            : offset is null ? "The times have offsets from UTC, which the dataset's have not; they are read without them."
            : "The times have several offsets from UTC, and are all shown at the newest one; --time-zone shows each in its own.");
        return keepsDates ? ([.. times.Select(time => time.Local)], null) : ([.. times.Select(time => time.At(offset))], offset);
    }
}
