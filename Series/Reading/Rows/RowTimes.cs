using Almanac.Series.Reading.Columns;
using Almanac.Series.Time;

namespace Almanac.Series.Reading.Rows;

/// <summary>Each row's time, put together from the time columns and brought onto one clock.</summary>
/// <param name="Offset">That clock's offset from UTC, where the file gives offsets.</param>
/// <param name="Layout">The layout, with what the whole columns have settled.</param>
internal sealed record RowTimes(DateTime[] Local, TimeSpan? Offset, Layout Layout)
{
    /// <summary>Null without time columns.</summary>
    /// <param name="grid">The dataset's grid, when the file is a later one.</param>
    public static RowTimes? Of(FileColumns file, Layout layout, TimeGrid? grid, List<string> notes)
    {
        if (layout.Time.Count == 0)
        {
            return null;
        }

        var parts = file.All.OfType<TimePartBuffer>().ToDictionary(buffer => buffer.Part);
        var (dates, order) = file.All.OfType<DateBuffer>().FirstOrDefault()?.Settle(notes) ?? default;
        var firstHour = layout.FirstHour ?? (parts.TryGetValue(TimePart.Hour, out var hours) ? FirstHour(hours, notes) : null);
        var times = new Timestamp[file.Rows];
        for (var row = 0; row < times.Length; row++)
        {
            try
            {
                var date = dates?[row] ?? new Timestamp(
                    new DateTime((int)Part(TimePart.Year), (int)Part(TimePart.Month, 1), (int)Part(TimePart.Day, 1)));
                var clock = TimeSpan.FromTicks(Part(TimePart.Clock))
                    + TimeSpan.FromHours(
                        (int)Part(TimePart.Hour) - (firstHour ?? 0), Part(TimePart.Minute), Part(TimePart.Second));
                times[row] = date with { Local = date.Local + clock };
            }
            catch (ArgumentOutOfRangeException error)
            {
                var columns = Wording.List(layout.Time.Select(column => column.Name));
                throw new InputException(
                    $"Line {file.Lines[row]} of '{file.File}': {columns} give a date that does not exist.", error);
            }

            long Part(TimePart part, long absent = 0) => parts.TryGetValue(part, out var buffer) ? buffer.Values[row] : absent;
        }

        var (local, offset) = OnOneClock(times, grid, notes);
        return new RowTimes(local, offset, layout with { DateOrder = order, FirstHour = firstHour });
    }

    private static int? FirstHour(TimePartBuffer hours, List<string> notes)
    {
        var seen = Enumerable.Range(0, hours.Values.Count).Select(row => hours.Values[row]).ToHashSet();
        if (seen.Contains(0) || !seen.Contains(24))
        {
            return 0;
        }

        notes.Add($"The hours in {hours.Name} run from 1 to 24, and hour 1 is taken to start the day.");
        return 1;
    }

    private static (DateTime[], TimeSpan?) OnOneClock(Timestamp[] times, TimeGrid? grid, List<string> notes)
    {
        var offset = grid is null
            ? times.Where(time => time.Offset is not null).DefaultIfEmpty().MaxBy(time => time.Local).Offset
            : grid.Offset;
        if (times.All(time => time.Offset is null || time.Offset == offset))
        {
            return ([.. times.Select(time => time.Local)], offset);
        }

        // Days stay whole across a change of the clocks; shorter steps go by the time that has really passed.
        var wholeDays = grid is null
            ? times.All(time => time.Local.TimeOfDay == times[0].Local.TimeOfDay)
            : (grid.Unit == StepUnit.Months || grid.Size % TimeSpan.TicksPerDay == 0)
                && times.All(time => time.Local.TimeOfDay == grid.Anchor.TimeOfDay);
        notes.Add(wholeDays
            ? "The times have several offsets from UTC; being whole days apart, they are read without them."
            : "The times have several offsets from UTC, and are all shown at the newest one.");
        return wholeDays ? ([.. times.Select(time => time.Local)], null) : ([.. times.Select(time => time.At(offset))], offset);
    }
}
