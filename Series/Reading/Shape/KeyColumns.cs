using Almanac.Series.Reading.Cells;
using Almanac.Series.Reading.Columns;
using Almanac.Series.Reading.Numbers;
using Almanac.Series.Time.Parsing;
using static Almanac.Series.Reading.Shape.ColumnNames;

namespace Almanac.Series.Reading.Shape;

/// <summary>Finds the columns that give a row's time.</summary>
internal sealed class KeyColumns(OpenedFile file, GivenRoles given, string? timeFormat)
{
    private const int LeastHours = 23;

    private readonly Header header = file.Header;
    private readonly Preview body = file.Body;
    private readonly Dictionary<string, int> positions = file.Header.Columns.Index().ToDictionary(c => c.Item, c => c.Index);
    private readonly IReadOnlyList<DateFormat> formats = DatePattern.Formats(timeFormat);

    private IEnumerable<string> Free => header.Columns.Skip(file.Ids.Count).Where(name => given[name] is null);

    /// <summary>The columns of the time; or, where plain numbers stand for it, the one column that orders the rows.</summary>
    public (List<TimeColumn> Time, string? OrderBy) Find(List<string> notes)
    {
        if (given.With(ColumnRole.Time) is [_, ..] asked)
        {
            return asked is [var only] && timeFormat is null && IsNumber(only) && !Mostly(only, IsTime)
                ? ([], only)
                : (Interpret(asked), null);
        }

        var date = Free.Where(HoldsDates).OrderBy(IsBookkeeping).ThenByDescending(Varies).ThenByDescending(TimeLikeness).FirstOrDefault();
        var parts = FromParts() is [_, ..] named ? named : FromUnnamedParts();
        var found = date is null || (parts.Count > 0 && (IsBookkeeping(date) || (parts.Count > 1 && IsDecimalYear(date))))
            ? parts
            : [new(date, TimePart.Date), .. Values(date).All(DateFormat.IsWholeDay) ? WithinDay(Repeats(date)) : []];
        if (found is [] && timeFormat is not null)
        {
            throw new InputException(
                $"No column is written as --time-format '{timeFormat}' says. Check it, or name the column with --time.");
        }

        var order = found is [] ? Free.FirstOrDefault(name => IsOneOf(name, "ds", "timestamp", "time_idx") && IsNumber(name)) : null;
        notes.Add(found is not [] ? $"Time is read from {Wording.List(found.Select(column => column.Name))}."
            : order is not null ? $"The file has no dates, so rows are taken in order of {order}."
            : "No time column was found, so rows are taken in order; --time names one.");
        return (found, order);
    }

    private bool HoldsDates(string name)
    {
        if (!IsNumber(name))
        {
            return Mostly(name, IsTime);
        }

        if (timeFormat is not null)
        {
            return (TimeLikeness(name) > 0 || positions[name] == 0) && !NamesPart(name, TimePart.Year) && Mostly(name, IsTime);
        }

        // Any number could be a time, so it takes a telling name, or the first column and a steady pace.
        var likeness = NamesPart(name, TimePart.Year) || IsOneOf(name, "data") ? 0 : TimeLikeness(name);
        return (likeness > 0 || (positions[name] == 0 && header.Columns.Count > 1 && !IsId(name) && !NamesPart(name, TimePart.Year)))
            && Values(name) is var values && values.Count(IsTime) > 0.9 * values.Count
            && likeness switch
            {
                2 => values.All(IsCompactDate) || IsOrdered(values) || !IsOneOf(name, "time") || file.Turned is not null,
                1 => values.All(IsCompactDate) || IsSteady(values),
                _ => IsSteady(values) && (values.All(IsCompactDate) || values[0].Length >= 10 || IsYearByYear(name)),
            };
    }

    private bool IsYearByYear(string name) => Values(name).All(cell => cell is ['1', '8' or '9', _, _] or ['2', '0', _, _])
        && !IsOneOf(name, "no", "index", "row", "n", "#")
        && !header.Columns.Any(other => other != name && Mostly(other, DateFormat.IsDate));

    private static bool IsCompactDate(string cell) => cell.Length >= 6 && DateFormat.Find(cell) is { Description: null };

    private static bool IsOrdered(List<string> cells) => Steps(cells) is var steps
        && Math.Max(steps.Count(step => step >= 0), steps.Count(step => step <= 0)) >= 0.8 * steps.Count;

    private static bool IsSteady(List<string> cells) => Steps(cells).FindAll(step => step != 0) is { Count: > 1 } steps && IsOrdered(cells)
        && steps.CountBy(step => Math.Round(step, 2)).Max(step => step.Value) * 2 > steps.Count;

    private static List<double> Steps(List<string> cells) =>
        [.. cells.Zip(cells.Skip(1), (first, second) => NumberText.Value(second) - NumberText.Value(first)).OfType<double>()];

    private bool IsDecimalYear(string name) => IsNumber(name) && Mostly(name, cell => NumberText.Value(cell) < 3000);

    private List<TimeColumn> FromParts()
    {
        if (Named(TimePart.Year) is not { } year
            || !Mostly(year.Name, cell => NumberText.Value(cell) is >= 1000 and <= 9999 && IsWhole(cell)))
        {
            return Free.FirstOrDefault(name => NamesPart(name, TimePart.Year) && Mostly(name, IsTime)) is { } years
                ? [new(years, TimePart.Date)]
                : [];
        }

        var month = Named(TimePart.Month) ?? Holding(TimePart.Month, cell => !char.IsDigit(cell[0]));
        if (month is not null)
        {
            return Named(TimePart.Day) is { } day ? [year, month, day, .. WithinDay(repeats: true, month.Name)] : [year, month];
        }

        var dayOfYear = Named(TimePart.DayOfYear) ?? (Named(TimePart.Day) is { } days ? days with { Part = TimePart.DayOfYear } : null);
        return dayOfYear is not null ? [year, dayOfYear, .. WithinDay(repeats: true)]
            : (Named(TimePart.Week) ?? Named(TimePart.Quarter) ?? Holding(TimePart.Quarter, cell => cell[0] == 'Q')) is { } part
                ? [year, part]
            : [year];
    }

    /// <summary>A file without names may start each row with its year, month and day.</summary>
    private List<TimeColumn> FromUnnamedParts()
    {
        var names = Free.Take(3).Where(header.Unnamed.Contains).ToList();
        var months = body.Rows.Select(row => $"{Preview.Cell(row, 0)}{Preview.Cell(row, 1).PadLeft(2, '0')}").ToList();
        if (names.Count < 3 || !IsYearByYear(names[0]) || !Holds(names[1], TimePart.Month) || !IsOrdered(months))
        {
            return [];
        }

        List<TimeColumn> parts = [new(names[0], TimePart.Year), new(names[1], TimePart.Month)];
        return months.Distinct().Count() < months.Count && Holds(names[2], TimePart.Day)
            ? [.. parts, new(names[2], TimePart.Day), .. WithinDay(repeats: true)]
            : parts;
    }

    /// <summary>The columns that place a row within its day.</summary>
    /// <param name="repeats">Beside dates that never repeat, times of day that vary are data, such as the sunrise.</param>
    private List<TimeColumn> WithinDay(bool repeats, string? taken = null)
    {
        var clocks = Free.Where(name => IsClock(name) || IsClockInDigits(name)).OrderByDescending(Varies).ThenByDescending(TimeLikeness);
        if (repeats && clocks.FirstOrDefault(name => Varies(name) || TimeLikeness(name) > 0) is { } clock)
        {
            return [new(clock, TimePart.Clock)];
        }

        var hour = Named(TimePart.Hour)
            ?? (repeats && Free.FirstOrDefault(CountsHours) is { } counted ? new TimeColumn(counted, TimePart.Hour) : null);
        if (hour is null)
        {
            return repeats && Named(TimePart.Period) is { } period ? [period] : [];
        }

        // "min" may as well be a minimum, so minutes have to follow their hour.
        var after = Free.SkipWhile(name => name != hour.Name).Skip(1).Where(name => name != taken).Take(2)
            .Zip([TimePart.Minute, TimePart.Second], (name, part) => new TimeColumn(name, part));
        return [hour, .. after.TakeWhile(column => NamesPart(column.Name, column.Part) && Holds(column.Name, column.Part))];
    }

    /// <summary>Whatever its name, a column that runs through the hours of a day again and again.</summary>
    private bool CountsHours(string name) => !IsId(name) && !NamesPart(name, TimePart.Period)
        && Values(name).ConvertAll(cell => TimePartBuffer.Parse(cell, TimePart.Hour)) is var hours && !hours.Contains(null)
        && hours.Distinct().Count() >= LeastHours
        && hours.Zip(hours.Skip(1)).Count(pair => Math.Abs(pair.Second!.Value - pair.First!.Value) <= 1) > 0.85 * (hours.Count - 1)
        && hours.Zip(hours.Skip(1)).Count(pair => Math.Abs(pair.Second!.Value - pair.First!.Value) >= LeastHours - 1) >= hours.Count / 48;

    private TimeColumn? Named(TimePart part) =>
        Free.FirstOrDefault(name => NamesPart(name, part) && Holds(name, part)) is { } name ? new(name, part) : null;

    private TimeColumn? Holding(TimePart part, Func<string, bool> isSpelledOut) =>
        Free.FirstOrDefault(name => Mostly(name, isSpelledOut) && Holds(name, part)) is { } name ? new(name, part) : null;

    private bool Holds(string name, TimePart part) =>
        Values(name) is var values && values.Count(cell => TimePartBuffer.Parse(cell, part) is not null) * 2 >= Math.Max(values.Count, 1);

    /// <summary>A column's part is told by its cells, else by its name, else by the column before it.</summary>
    private List<TimeColumn> Interpret(List<string> names)
    {
        if (names is [var only])
        {
            return [new(only, TimePart.Date)];
        }

        var (columns, next) = (new List<TimeColumn>(), TimePart.Year);
        foreach (var name in names)
        {
            var hasDay = columns.Exists(column => column.Part is TimePart.Date or TimePart.Day);
            var part = hasDay && (IsClock(name) || IsClockInDigits(name)) ? TimePart.Clock
                : Mostly(name, cell => cell.Length > 4 && IsTime(cell)) ? TimePart.Date
                : IsClock(name) ? TimePart.Clock
                : Enum.GetValues<TimePart>().FirstOrDefault(
                    part => NamesPart(name, part) && !columns.Exists(column => column.Part == part), next);
            columns.Add(new TimeColumn(name, part));
            next = part is TimePart.Date or TimePart.DayOfYear ? TimePart.Hour : part + 1;
        }

        var parts = columns.Select(column => column.Part).ToHashSet();
        var hasOneDate = parts.Contains(TimePart.Date)
            ? !parts.Overlaps([TimePart.Year, TimePart.Month, TimePart.Day, TimePart.Quarter, TimePart.Week, TimePart.DayOfYear])
            : parts.Contains(TimePart.Year);
        return hasOneDate && parts.Count == columns.Count && parts.All(Enum.IsDefined)
            ? columns
            : throw new InputException(
                $"--time {string.Join(',', names)} does not make one time. Give one column, a date and its hour or clock, " +
                "or year, month, day and so on.");
    }

    private bool IsTime(string cell) => formats.Any(format => format.Parse(cell) is not null);

    private static bool IsWhole(string cell) => NumberText.Value(cell) is { } number && double.IsInteger(number);

    private bool Repeats(string name) => Values(name) is var values && values.Distinct().Count() < values.Count;

    private bool Varies(string name) => Values(name).Distinct().Skip(1).Any();

    private bool IsClock(string name) => Mostly(name, cell => TimeOfDay.Parse(cell) is not null);

    private bool IsClockInDigits(string name) =>
        (IsOneOf(name, "time", "hhmm", "hrmn", "zeit", "uhrzeit") || NamesPart(name, TimePart.Hour))
        && Values(name) is var values && values.TrueForAll(cell => TimeOfDay.ParseDigits(cell) is not null)
        && values.Exists(cell => cell.Length > 2)
        && (!NamesPart(name, TimePart.Hour) || values.Exists(cell => cell is [_, .., not '0', _]));

    private bool IsNumber(string name) => Mostly(name, cell => NumberText.Value(cell) is not null);

    private List<string> Values(string name) => body.Values(positions[name]);

    private bool Mostly(string name, Func<string, bool> test) => body.Mostly(positions[name], test);
}
