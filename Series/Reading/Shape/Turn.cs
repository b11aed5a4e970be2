using System.Globalization;
using System.Text.RegularExpressions;
using Almanac.Series.Reading.Cells;
using Almanac.Series.Time.Parsing;

namespace Almanac.Series.Reading.Shape;

/// <summary>How time runs across a file's columns: a series a row, a year of months a row, or a day of hours a row.</summary>
/// <param name="Names">The row that names the columns; empty if there is none.</param>
/// <param name="Across">The columns that hold the values, each with its time. Without times they are steps, and run to a row's end.</param>
/// <param name="Axis">What those times are: "time", "month", "clock" or "hour"; null for steps.</param>
internal sealed partial record Turn(int FirstLine, string[] Names, (int Column, string Time)[] Across, string? Axis)
{
    private const int MostRowsAbove = 60, LeastTimes = 3, LeastSteps = 6, LeastBareSteps = 20;

    /// <summary>Whether each row is a whole series, rather than a stretch of one.</summary>
    public bool HasWholeSeries => Axis is null or "time";

    /// <param name="isCertain">The user or the dataset says that the file is turned, so little evidence is enough.</param>
    public static Turn? Find(Preview preview, bool isCertain)
    {
        for (var row = 0; row < Math.Min(preview.Rows.Count - 1, MostRowsAbove); row++)
        {
            var (names, below) = (preview.Rows[row], preview.Where((_, line) => line > preview.Lines[row]));
            if (ByNames(names, below, isCertain) is { } found && !preview.Rows.Take(row).Any(above => IsHeaderOver(above, found.Across)))
            {
                return new Turn(preview.Lines[row] + 1, names, found.Across, found.Axis);
            }

            if (names.Count(CellKinds.IsValue) * 2 > names.Length && names.Length > 2)
            {
                break;
            }
        }

        return BySteps(preview, isCertain);
    }

    private static ((int Column, string Time)[] Across, string Axis)? ByNames(string[] names, Preview below, bool isCertain)
    {
        var times = Matching(names, name => TimeIn(name));
        if (times.Length >= (isCertain ? 1 : LeastTimes) && IsAxis(times, names) && HoldsNumbers(below, times)
            && (times.Length * 2 >= names.Count(name => name.Length > 0) || times.Length >= LeastSteps || isCertain)
            && !Leading(times).Any(column => HasDates(below, column)))
        {
            return (times, "time");
        }

        var months = Matching(names, name => MonthNames.Number(name)?.ToString(CultureInfo.InvariantCulture));
        if (months.Length == 12 && Leading(months).Any(column => below.Mostly(column, IsYear)))
        {
            return (months, "month");
        }

        var clocks = Matching(names, name => TimeOfDay.Parse(name) is null ? null : name);
        var hours = Matching(names, name => Hour().Match(name) is { Success: true } hour ? hour.Groups[1].Value : null);
        return clocks.Length >= 23 && Leading(clocks).Any(column => HasDates(below, column)) ? (clocks, "clock")
            : hours.Length is 24 or 25 && Leading(hours).Any(column => HasDates(below, column) || below.Mostly(column, IsYear))
                ? (hours, "hour")
            : null;
    }

    /// <summary>Rows that each have a name of their own, then values under numbered names or none.</summary>
    private static Turn? BySteps(Preview preview, bool isCertain)
    {
        var (top, below) = (preview.Rows[0], preview.Where((_, line) => line > preview.Lines[0]));
        var stem = top[^1].TrimEnd("0123456789".ToCharArray());
        var steps = int.TryParse(top[^1].AsSpan(stem.Length), CultureInfo.InvariantCulture, out var last)
            ? top.Reverse().TakeWhile((name, back) => name == $"{stem}{last - back}").Count()
            : 0;
        var isNumbered = steps >= (isCertain ? 2 : LeastSteps) && (stem.Length > 0 || last - steps <= 0);
        var hasNames = isNumbered || !top.Skip(1).Any(CellKinds.IsValue);
        var rows = hasNames ? below : preview;
        var first = Enumerable.Range(0, top.Length)
            .FirstOrDefault(column => rows.Mostly(column, cell => CellKinds.Of(cell) == CellKind.Number));
        first = Math.Max(first, isNumbered ? top.Length - steps : 0);
        var ids = rows.Values(0);
        var isLikely = first > 0 && (isNumbered || (!hasNames && top.Length > Math.Max(LeastBareSteps, rows.Rows.Count)))
            && ids.Distinct().Count() == rows.Rows.Count
            && ids.TrueForAll(id => CellKinds.Of(id) == CellKind.Word && TimeOfDay.Parse(id) is null)
            && !Enumerable.Range(0, first).Any(column => HasDates(rows, column)) && ColumnNames.TimeLikeness(top[0]) == 0;
        return (isCertain || isLikely) && rows.Rows.Count > 0 ? new Turn(rows.Lines[0], hasNames ? top : [], [(first, "")], null) : null;
    }

    private static (int Column, string Time)[] Matching(string[] names, Func<string, string?> timeOf) =>
        [.. names.Select((name, column) => (column, Time: timeOf(name)!)).Where(cell => cell.Time is not null)];

    private static string? TimeIn(string name) =>
        DressedYear().Match(name) is { Success: true } year ? year.Groups[1].Value : DateFormat.IsDate(name) ? name : null;

    /// <summary>Dates side by side; years must also be evenly spaced, since a row of data may have such numbers.</summary>
    private static bool IsAxis((int Column, string Time)[] times, string[] names)
    {
        var years = times.Where(time => IsYear(time.Time)).Select(time => int.Parse(time.Time, CultureInfo.InvariantCulture)).ToList();
        var steps = years.Zip(years.Skip(1), (first, second) => second - first).ToList();
        var isSteady = steps.Count(step => Math.Abs(step) == 1) * 2 > steps.Count || steps.Distinct().ToList() is [] or [5] or [10];
        return isSteady && times.DistinctBy(time => time.Time).Count() == times.Length
            && !names[..times[0].Column].Any(CellKinds.IsValue)
            && names[times[0].Column..times[^1].Column].Count(name => name.Length > 0) < times.Length
            && (years.Count == 0 || times[0].Column > 0 || years.Count >= LeastSteps);
    }

    private static bool IsHeaderOver(string[] row, (int Column, string Time)[] across) => !CellKinds.OpensComment(row[0])
        && across.Select(time => Preview.Cell(row, time.Column)).Where(name => name.Length > 0).Distinct().Count() == across.Length;

    private static bool HoldsNumbers(Preview below, (int Column, string Time)[] across) =>
        across.Any(time => below.Mostly(time.Column, cell => CellKinds.Of(cell) == CellKind.Number));

    private static bool HasDates(Preview rows, int column) => rows.Mostly(column, DateFormat.IsDate);

    private static IEnumerable<int> Leading((int Column, string Time)[] across) => Enumerable.Range(0, across[0].Column);

    private static bool IsYear(string cell) => cell is ['1' or '2', _, _, _] && cell.All(char.IsAsciiDigit);

    [GeneratedRegex(@"^(?:[XYF]|YR|FY ?)?(1[6-9][0-9]{2}|2[01][0-9]{2})(?: \[YR[0-9]{4}\])?$")]
    private static partial Regex DressedYear();

    [GeneratedRegex("^(?:[Hh]|HE|[Hh]r|HR|[Hh]our)[ _]?([0-9]{1,2})$")]
    private static partial Regex Hour();
}
