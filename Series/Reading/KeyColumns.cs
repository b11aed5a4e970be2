using Almanac.Series.Reading.Cells;
using Almanac.Series.Time;

namespace Almanac.Series.Reading;

/// <summary>Finds the columns that place a row: its time and its group.</summary>
internal sealed class KeyColumns(Header header, Preview body, GivenRoles given, List<string> notes)
{
    private static readonly string[] GroupNames = ["unique_id", "item_id"];
    private static readonly string[] DateNames = ["date", "time", "datetime", "timestamp", "ds", "period", "month", "day"];
    private static readonly string[] FinerThanYears = ["quarter", "month", "week", "day"];

    private static readonly Dictionary<string, TimePart> PartNames = new(StringComparer.OrdinalIgnoreCase)
    {
        ["year"] = TimePart.Year,
        ["yr"] = TimePart.Year,
        ["month"] = TimePart.Month,
        ["day"] = TimePart.Day,
        ["hour"] = TimePart.Hour,
        ["hr"] = TimePart.Hour,
        ["minute"] = TimePart.Minute,
        ["second"] = TimePart.Second,
    };

    private readonly Dictionary<string, int> positions = header.Columns.Index().ToDictionary(c => c.Item, c => c.Index);

    private IEnumerable<string> Free => header.Columns.Where(name => given[name] is null);

    public string? FindGroup()
    {
        if (given.With(ColumnRole.Group) is [var asked])
        {
            return asked;
        }

        var found = Free.FirstOrDefault(name => IsOneOf(GroupNames, name));
        if (found is not null)
        {
            notes.Add($"Each value of {found} is a group of its own.");
        }

        return found;
    }

    public List<TimeColumn> FindTime()
    {
        if (given.With(ColumnRole.Time) is [_, ..] asked)
        {
            return Interpret(asked);
        }

        var found = FromDate() ?? FromParts();
        notes.Add(found is []
            ? "No time column was found, so rows are taken in order; --time names one."
            : $"Time is read from {Wording.List(found.Select(column => column.Name))}.");
        return found;
    }

    private List<TimeColumn>? FromDate()
    {
        var dates = Free.Where(name => Mostly(name, DateFormat.IsDate)
            || (IsOneOf(DateNames, name) && Mostly(name, DateFormat.IsDateInDigits)));
        if (dates.OrderByDescending(name => IsOneOf(DateNames, name)).FirstOrDefault() is not { } date)
        {
            return null;
        }

        List<TimeColumn> found = [new(date, TimePart.Date)];
        return !body.Values(positions[date]).All(DateFormat.IsWholeDay) ? found
            : Free.FirstOrDefault(IsClock) is { } clock && Repeats(date) ? [.. found, new(clock, TimePart.Clock)]
            : [.. found, .. NamedPartsFrom(TimePart.Hour)];
    }

    private List<TimeColumn> FromParts()
    {
        var parts = NamedPartsFrom(TimePart.Year);
        return parts switch
        {
            [var year, ..] when !Mostly(year.Name, cell => MissingMarkers.Number(cell) is >= 1000 and <= 9999) => [],
            [_] when Free.Any(name => IsOneOf(FinerThanYears, name)) => [],
            [_, _, _] when Free.FirstOrDefault(IsClock) is { } clock => [.. parts, new(clock, TimePart.Clock)],
            _ => parts,
        };
    }

    /// <summary>The columns named for a part and for each next smaller one, as far as they go.</summary>
    private List<TimeColumn> NamedPartsFrom(TimePart largest)
    {
        var parts = new List<TimeColumn>();
        for (var part = largest; Free.FirstOrDefault(name => NamedPart(name) == part && IsNumber(name)) is { } name; part++)
        {
            parts.Add(new TimeColumn(name, part));
        }

        return parts;
    }

    /// <summary>A column's part is told by its cells, else by its name, else by the column before it.</summary>
    private List<TimeColumn> Interpret(List<string> names)
    {
        if (names is [var only])
        {
            return [new(only, NamedPart(only) == TimePart.Year && IsNumber(only) ? TimePart.Year : TimePart.Date)];
        }

        var (columns, next) = (new List<TimeColumn>(), TimePart.Year);
        foreach (var name in names)
        {
            var part = Mostly(name, DateFormat.IsDate) || Mostly(name, DateFormat.IsDateInDigits) ? TimePart.Date
                : IsClock(name) ? TimePart.Clock
                : NamedPart(name) ?? next;
            columns.Add(new TimeColumn(name, part));
            next = part == TimePart.Date ? TimePart.Hour : part + 1;
        }

        var parts = columns.Select(column => column.Part).ToHashSet();
        var hasOneDate = parts.Contains(TimePart.Date)
            ? !parts.Overlaps([TimePart.Year, TimePart.Month, TimePart.Day])
            : parts.Contains(TimePart.Year);
        return hasOneDate && parts.Count == columns.Count && parts.All(Enum.IsDefined)
            ? columns
            : throw new InputException(
                $"--time {string.Join(',', names)} does not make one time. Give one column, a date and its hour or clock, " +
                "or year, month, day and so on.");
    }

    // Beside dates that never repeat, times of day that vary are data, such as the sunrise.
    private bool Repeats(string date) => body.Values(positions[date]) is var values && values.Distinct().Count() < values.Count;

    private static TimePart? NamedPart(string name) => PartNames.TryGetValue(name, out var part) ? part : null;

    private static bool IsOneOf(string[] names, string name) => names.Contains(name, StringComparer.OrdinalIgnoreCase);

    private bool IsClock(string name) => Mostly(name, cell => TimeOfDay.TryParse(cell, out _));

    private bool IsNumber(string name) => Mostly(name, cell => MissingMarkers.Number(cell) is not null);

    private bool Mostly(string name, Func<string, bool> test) => body.Mostly(positions[name], test);
}
