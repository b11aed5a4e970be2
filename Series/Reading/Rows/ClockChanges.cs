using Almanac.Series.Reading.Columns;
using Almanac.Series.Time;

namespace Almanac.Series.Reading.Rows;

/// <summary>The hour that local time skips in spring, and the one that it repeats in autumn.</summary>
internal static class ClockChanges
{
    /// <summary>Of two rows of a group at a repeated time, the one that the file puts earlier in time is the earlier.</summary>
    /// <returns>Each row's time in UTC, and the blank rows at times that the clocks skip.</returns>
    public static (DateTime[] Utc, HashSet<int> Skipped) ToUtc(Timestamp[] times, Zone zone, FileColumns file)
    {
        var (utc, skipped) = (new DateTime[times.Length], new HashSet<int>());
        var met = new Dictionary<(int Group, DateTime Local), int>();
        var values = file.All.OfType<ValueBuffer>().Where(column => column.Kind == ColumnKind.Number).ToList();
        var rows = Enumerable.Range(0, times.Length);
        var falls = rows.Skip(1).Sum(row => times[row - 1].Local.CompareTo(times[row].Local)) > 0;
        foreach (var row in falls ? rows.Reverse() : rows)
        {
            var (time, group) = (times[row], file.Groups?.Codes[row] ?? 0);
            var occurrences = time.Offset is null ? zone.Occurrences(time.Local) : 1;
            utc[row] = zone.ToUtc(time, isRepeat: occurrences == 2 && !met.TryAdd((group, time.Local), row));
            if (occurrences == 0 && !values.Exists(column => column.HasValue(row)))
            {
                skipped.Add(row);
            }

            // Stamps at the end of each hour have the change itself twice: once by the old clock, and once by the new.
            if (occurrences == 1 && time is { Offset: null, Local: { Minute: 0, Hour: < 5, Year: > 1 } }
                && !met.TryAdd((group, time.Local), row)
                && zone.Occurrences(time.Local.AddTicks(-1)) == 2)
            {
                utc[met[(group, time.Local)]] = zone.ToUtc(new Timestamp(time.Local.AddTicks(-1)), isRepeat: false).AddTicks(1);
            }
        }

        return (utc, skipped);
    }

    /// <summary>A warning, if times of no known zone repeat or lack an hour on the nights when clocks are changed.</summary>
    public static IEnumerable<string> Suspect(IReadOnlyList<PlacedGroup> groups, TimeGrid grid)
    {
        if (grid is not { Unit: StepUnit.Ticks, Size: <= TimeSpan.TicksPerHour, Offset: null, Zone: null })
        {
            return [];
        }

        var anHour = TimeSpan.TicksPerHour / grid.Size;
        var days = groups.SelectMany(group => Enumerable.Range(1, group.Places.Length - 1)
                .Where(i => group.Places[i] - group.Places[i - 1] is var steps && (steps == 0 || steps == anHour + 1))
                .Select(i => grid.TimeAt(group.Start + group.Places[i])!.Value.Local))
            .GroupBy(time => time.Date)
            .Where(day => day.Key is { DayOfWeek: DayOfWeek.Sunday, Month: 3 or 4 or 9 or 10 or 11 }
                && day.All(time => time.Hour is <= 4 or 23) && (day.Max() - day.Min()).TotalHours < 1)
            .Select(day => day.Key).Order().Select(day => FormattableString.Invariant($"{day:yyyy-MM-dd}")).ToList();
        return days.Count == 0 ? [] :
        [
            $"The clocks seem to change for daylight saving on {Wording.List(days)}, where an hour is absent or repeated. " +
            "Give the file's --time-zone, such as Europe/Berlin, to keep every hour.",
        ];
    }
}
