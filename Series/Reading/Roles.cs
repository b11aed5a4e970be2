using System.Globalization;
using Almanac.Series.Reading.Columns;
using Almanac.Series.Reading.Rows;
using Almanac.Series.Reading.Shape;
using Almanac.Series.Time;
using Almanac.Series.Time.Parsing;

namespace Almanac.Series.Reading;

/// <summary>Gives each column of values its role: the user's, or the one that its name and cells suggest.</summary>
internal sealed class Roles(ParsedFile parsed, GivenRoles given, List<string> notes)
{
    private const int FewLabels = 50, ManyFlags = 4;

    private static readonly string[] CounterNames = ["no", "id", "index", "row", "step", "t", "time", "#", "record", "instant"];

    private static readonly string[] CalendarNames =
        ["year", "quarter", "month", "week", "day", "weekday", "dayofweek", "day_of_week", "hour", "minute", "doy", "yr", "mnth"];

    private readonly FileColumns file = parsed.Columns;
    private readonly Placement placement = parsed.Placement;

    /// <summary>The role of every column that holds values.</summary>
    /// <param name="foreseen">The columns for which a file of the future has values.</param>
    /// <param name="horizon">The steps to be forecast, if known.</param>
    public Dictionary<string, ColumnRole> Assign(IReadOnlySet<string> foreseen, int? horizon)
    {
        var columns = file.All.OfType<ValueBuffer>().ToList();
        var roles = columns.Where(column => given[column.Name] is not null).ToDictionary(column => column.Name, Checked);
        if (parsed.Layout.OrderBy is { } order)
        {
            roles[order] = ColumnRole.Ignored;
        }

        Guess(ColumnRole.Ignored, "Ignored for having no values", column => column.Count == 0);
        if (!roles.ContainsValue(ColumnRole.Target))
        {
            Guess(ColumnRole.Target, "The target, by the customary names of the columns", IsCustomaryTarget);
        }

        var hasTargets = roles.ContainsValue(ColumnRole.Target);
        Guess(ColumnRole.Ignored, "Ignored as free text or further times", IsFreeText);
        GuessUnlessLastNumbers(ColumnRole.Ignored, "Ignored as a row counter, unless named in --target", IsCounter);
        Guess(ColumnRole.Known, "Known ahead, since the future file has them", column => foreseen.Contains(column.Name));
        GuessUnlessLastNumbers(ColumnRole.Ignored, "Ignored as parts of the time, unless named in --known", IsCalendar);
        var hasManyFlags = Undecided().Count(IsFlag) >= ManyFlags;
        GuessUnlessLastNumbers(
            ColumnRole.Ignored,
            "Ignored as constant, unless named in --target",
            column => IsConstant(column) && !(hasManyFlags && IsFlag(column)));
        Guess(
            ColumnRole.Ignored,
            "Ignored for having one label only",
            column => column.Kind == ColumnKind.Category && column is { Words.Count: 1, Count: > 2 } && column.Numbers.Count == column.Count
                && double.IsNaN(column.Numbers[0]));
        if (foreseen.Count == 0)
        {
            var targets = columns.FindAll(column => roles.GetValueOrDefault(column.Name, ColumnRole.Past) == ColumnRole.Target);
            var (ahead, rows) = BlankTail.Find(placement.Groups, targets, Undecided());
            if (rows >= (horizon ?? 0))
            {
                Guess(ColumnRole.Known, $"Known ahead, for running {Wording.Count(rows, "row")} past the targets", ahead.Contains);
            }
            else if (hasTargets || ahead.Exists(column => ColumnNames.IsForesight(column.Name)))
            {
                Guess(ColumnRole.Past, $"Past covariates, as {Wording.Count(rows, "row")} ahead is less than the horizon", ahead.Contains);
            }
        }

        Guess(ColumnRole.Past, "Text taken as categories and past covariates", column => column.Kind == ColumnKind.Category);
        foreach (var column in Undecided())
        {
            roles[column.Name] = hasTargets ? ColumnRole.Past : ColumnRole.Target;
        }

        return roles.ContainsValue(ColumnRole.Target) ? roles : throw NoTarget(columns);

        List<ValueBuffer> Undecided() => columns.FindAll(column => !roles.ContainsKey(column.Name));

        void Guess(ColumnRole role, string note, Predicate<ValueBuffer> test)
        {
            if (Undecided().FindAll(test) is [_, ..] found)
            {
                found.ForEach(column => roles[column.Name] = role);
                notes.Add($"{note}: {Wording.List(found.Select(column => column.Name))}.");
            }
        }

        // A file's only series is its target, even if it happens to count up.
        void GuessUnlessLastNumbers(ColumnRole role, string note, Predicate<ValueBuffer> test)
        {
            var numbers = Undecided().FindAll(column => column.Kind == ColumnKind.Number);
            var spared = hasTargets || !numbers.TrueForAll(test) ? null : numbers.LastOrDefault();
            spared = numbers.FindLast(column => spared is not null && !ColumnNames.IsId(column.Name)) ?? spared;
            Guess(role, note, column => column != spared && column.Kind == ColumnKind.Number && test(column));
        }
    }

    private ColumnRole Checked(ValueBuffer column) => given[column.Name] switch
    {
        ColumnRole.Target when column.Kind == ColumnKind.Category => throw new InputException(
            $"Column '{column.Name}' holds text, such as {Wording.Quote(column.FirstWord?.Text)}, and only numbers can be forecast. " +
            "Choose another --target."),
        ColumnRole.Target when column.Count == 0 =>
            throw new InputException($"Column '{column.Name}' has no values. Choose another --target."),
        ColumnRole.Time => ColumnRole.Ignored,
        var role => role!.Value,
    };

    private InputException NoTarget(List<ValueBuffer> columns) => new(
        columns.Exists(column => column.Kind == ColumnKind.Number && column.Count > 0)
            ? $"Every number column of '{file.File}' has another role, so none is left to forecast. Name one with --target."
            : $"'{file.File}' has no number column to forecast." + (columns.Find(column => column.Words.Count > 0) is { } text
                ? $" Column '{text.Name}' holds text, such as {Wording.Quote(text.Words[0])}."
                : ""));

    private bool IsCustomaryTarget(ValueBuffer column) => column.Kind == ColumnKind.Number
        && parsed.Layout.Keys().Append(parsed.Layout.OrderBy ?? "").Select(name => name.ToLowerInvariant()).ToList() is var keys
        && column.Name.ToLowerInvariant() switch
        {
            "y" => keys.Contains("ds"),
            "target" => keys.Contains("item_id") && keys.Contains("timestamp"),
            _ => false,
        };

    private static bool IsFreeText(ValueBuffer column) => column.Kind == ColumnKind.Category
        && (column.Words.Count > Math.Clamp(column.Count / 2, FewLabels, ValueBuffer.MostLabels)
            || DateFormat.IsDate(column.Words[0]) || TimeOfDay.Parse(column.Words[0]) is not null);

    private bool IsCalendar(ValueBuffer column) => placement.Grid.Unit != StepUnit.Rows
        && (ColumnNames.IsOneOf(column.Name, CalendarNames) || IsTimeAgain(column));

    /// <summary>The time once more, as a number: a decimal year, or Unix seconds.</summary>
    private bool IsTimeAgain(ValueBuffer column)
    {
        var group = placement.Groups[0];
        return group.Length > 2 && IsTimeOf(0) && IsTimeOf(^1);

        bool IsTimeOf(Index row)
        {
            var (number, index) = (column.Numbers[group.Rows[row]], group.Start + group.Places[row]);
            var text = number.ToString(CultureInfo.InvariantCulture);
            return number >= 1000 && DateFormat.Find(text)?.Parse(text) is { } time
                && (time.Local - placement.Grid.TimeAt(index)!.Value.Local).Duration().TotalDays <= (number < 3000 ? 31 : 1);
        }
    }

    /// <summary>The same throughout each group, as a station's height is.</summary>
    private bool IsConstant(ValueBuffer column) => placement.Groups.Any(group => group.Rows.Length > 2)
        && placement.Groups.All(group => !group.Rows.Select(row => column.Numbers[row]).Where(double.IsFinite).Distinct().Skip(1).Any());

    private bool IsFlag(ValueBuffer column) =>
        column.Kind == ColumnKind.Number && Enumerable.Range(0, file.Rows).All(row => column.Numbers[row] is 0 or 1 or double.NaN);

    /// <summary>A data frame's index after rows were dropped or sorted, or the elapsed time of a logger.</summary>
    private bool IsIndex(ValueBuffer column)
    {
        var (numbers, rows) = (column.Numbers, Enumerable.Range(0, file.Rows));
        var isUnnamed = column.Name is "Unnamed: 0" or "__index_level_0__"
            || (column.Name == "column1" && parsed.Layout.Names[^1] != $"column{parsed.Layout.Names.Count}");
        return isUnnamed || ColumnNames.IsOneOf(column.Name, "id", "index")
            ? rows.All(row => double.IsInteger(numbers[row])) && rows.DistinctBy(row => numbers[row]).Count() == file.Rows
            : placement.Grid.Unit == StepUnit.Rows && (column.Name == "t" || ColumnNames.TimeLikeness(column.Name) > 0)
                && rows.Skip(1).All(row => numbers[row] > numbers[row - 1]);
    }

    /// <summary>Whole numbers that rise by one a row, through the file or within each group.</summary>
    private bool IsCounter(ValueBuffer column)
    {
        var numbers = column.Numbers;
        var mayStartAnywhere = column == file.All.First() || CounterNames.Contains(column.Name, StringComparer.OrdinalIgnoreCase);
        var first = numbers[placement.Groups[0].Rows[0]];
        var startsRight = numbers[0] is 0 or 1 || first is 0 or 1 || (mayStartAnywhere && double.IsInteger(first));
        return file.Rows > 2 && (IsIndex(column) || (startsRight && (Rises(Enumerable.Range(0, file.Rows)) || RisesInGroups())));

        bool RisesInGroups() => placement.Groups.Any(group => group.Rows.Length > 2) && placement.Groups.All(group => Rises(group.Rows));

        bool Rises(IEnumerable<int> rows) => rows.Zip(rows.Skip(1)).All(pair => numbers[pair.Second] == numbers[pair.First] + 1);
    }
}
