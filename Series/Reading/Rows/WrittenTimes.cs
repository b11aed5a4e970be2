using Almanac.Series.Reading.Columns;
using Almanac.Series.Time;
using Almanac.Series.Time.Parsing;

namespace Almanac.Series.Reading.Rows;

/// <summary>Puts each row's time together from the time columns.</summary>
internal sealed class WrittenTimes
{
    private readonly Dictionary<TimePart, TimePartBuffer> parts;
    private readonly int? firstHour, periodMinutes;

    // Whether a day's hours or periods are counted from its midnight, so that it may have more or fewer than the clock shows.
    private readonly bool isCounted;

    private WrittenTimes(FileColumns file, Layout layout, List<string> notes)
    {
        parts = file.All.OfType<TimePartBuffer>().ToDictionary(buffer => buffer.Part);
        if (Seen(TimePart.Hour) is { } hours)
        {
            firstHour = layout.FirstHour ?? (hours.Contains(0) || !hours.Contains(24) ? 0 : 1);
            isCounted = hours.Contains(TimePartBuffer.ExtraHour);
            if (isCounted && firstHour == 0)
            {
                var row = Enumerable.Range(0, file.Rows).First(row => Part(TimePart.Hour, row) == TimePartBuffer.ExtraHour);
                throw parts[TimePart.Hour].BadCell(file.Lines[row], "25", "is no hour from 0 to 24. Correct it.");
            }

            Note(
                layout.FirstHour is null && firstHour == 1,
                $"The hours in {parts[TimePart.Hour].Name} run from 1 to 24, and hour 1 is taken to start the day.");
        }

        if (Seen(TimePart.Period) is { } periods)
        {
            (periodMinutes, isCounted) = (layout.PeriodMinutes ?? periods.Max() switch { <= 25 => 60, <= 50 => 30, _ => 15 }, true);
            Note(true, $"{parts[TimePart.Period].Name} is read as periods of {periodMinutes} minutes, of which the first starts the day.");
        }

        Note(parts.ContainsKey(TimePart.Week), "Weeks are read as in ISO 8601, each dated by its Monday.");

        void Note(bool applies, string note) => notes.AddRange(applies ? [note] : []);

        HashSet<long>? Seen(TimePart part) =>
            parts.ContainsKey(part) ? [.. Enumerable.Range(0, file.Rows).Select(row => Part(part, row))] : null;
    }

    /// <returns>The times, and the layout with what the whole columns have settled.</returns>
    public static (Timestamp[] Times, Layout Layout) Of(FileColumns file, Layout layout, List<string> notes)
    {
        var written = new WrittenTimes(file, layout, notes);
        var (dates, format) = file.All.OfType<DateBuffer>().FirstOrDefault()?.Settle(written.ClockAt, notes) ?? default;
        var zone = layout.TimeZone is null ? null : new Zone(layout.TimeZone);
        var times = new Timestamp[file.Rows];
        for (var row = 0; row < times.Length; row++)
        {
            try
            {
                var date = dates?[row] ?? new Timestamp(written.DateAt(row));
                times[row] =
                    written.Within(zone is not null && format?.IsUtc == true ? date with { Offset = TimeSpan.Zero } : date, row, zone);
            }
            catch (ArgumentOutOfRangeException error)
            {
                var columns = Wording.List(layout.Time.Select(column => column.Name));
                throw new InputException($"Line {file.Lines[row]} of '{file.File}': {columns} give a date that does not exist.", error);
            }
        }

        var order = format?.Order ?? layout.DateOrder;
        return (times, layout with { DateOrder = order, FirstHour = written.firstHour, PeriodMinutes = written.periodMinutes });
    }

    private Timestamp Within(Timestamp date, int row, Zone? zone)
    {
        var clock = ClockAt(row);
        if (isCounted && zone is not null)
        {
            return new Timestamp(zone.ToUtc(date, isRepeat: false) + clock, TimeSpan.Zero);
        }

        // Without a zone, the extra hour of a long day stays in that day, as a repeated one.
        return date with { Local = date.Local + (isCounted && clock.Days > 0 ? clock - TimeSpan.FromHours(1) : clock) };
    }

    private TimeSpan ClockAt(int row) =>
        parts.Count == 0 ? TimeSpan.Zero : TimeSpan.FromTicks(Part(TimePart.Clock, row)) + TimeSpan.FromHours(
        (int)Part(TimePart.Hour, row) - (firstHour ?? 0),
        Part(TimePart.Minute, row) + (Part(TimePart.Period, row, 1) - 1) * (periodMinutes ?? 0),
        Part(TimePart.Second, row));

    private DateTime DateAt(int row)
    {
        var year = (int)Part(TimePart.Year, row);
        if (parts.ContainsKey(TimePart.Week))
        {
            return PeriodNames.Week(year, (int)Part(TimePart.Week, row)) ?? throw new ArgumentOutOfRangeException(nameof(row));
        }

        var month = Part(TimePart.Month, row, Part(TimePart.Quarter, row, 1) * 3 - 2);
        var date = new DateTime(year, (int)month, (int)Part(TimePart.Day, row, 1)).AddDays(Part(TimePart.DayOfYear, row, 1) - 1);
        return date.Year == year ? date : throw new ArgumentOutOfRangeException(nameof(row));
    }

    private long Part(TimePart part, int row, long absent = 0) => parts.TryGetValue(part, out var buffer) ? buffer.Values[row] : absent;
}
