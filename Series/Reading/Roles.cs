using Almanac.Series.Reading.Columns;
using Almanac.Series.Reading.Rows;
using Almanac.Series.Time;

namespace Almanac.Series.Reading;

/// <summary>Gives each column of values its role: the user's, or the one that its name and cells suggest.</summary>
internal sealed class Roles(FileColumns file, Placement placement, GivenRoles given, List<string> notes)
{
    private const int FewLabels = 50;

    private static readonly string[] CounterNames = ["no", "id", "index", "row", "step", "t", "time", "#"];
    private static readonly string[] CalendarNames = ["year", "quarter", "month", "week", "day", "weekday", "dayofweek", "hour"];

    /// <summary>The role of every column that holds values.</summary>
    /// <param name="foreseen">The columns for which a file of the future has values.</param>
    public Dictionary<string, ColumnRole> Assign(IReadOnlySet<string> foreseen)
    {
        var columns = file.All.OfType<ValueBuffer>().ToList();
        var roles = columns.Where(column => given[column.Name] is not null).ToDictionary(column => column.Name, Checked);
        var hasTargets = roles.ContainsValue(ColumnRole.Target);

        Guess(ColumnRole.Ignored, "Ignored for having no values", column => column.Count == 0);
        Guess(ColumnRole.Ignored, "Ignored as free text or further times", IsFreeText);
        GuessUnlessLastNumbers(ColumnRole.Ignored, "Ignored as a row counter, unless named in --target", IsCounter);
        Guess(ColumnRole.Known, "Known ahead, since the future file has them", column => foreseen.Contains(column.Name));
        GuessUnlessLastNumbers(ColumnRole.Ignored, "Ignored as parts of the time, unless named in --known", IsCalendar);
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
            Guess(role, note, column => column != spared && column.Kind == ColumnKind.Number && test(column));
        }
    }

    private ColumnRole Checked(ValueBuffer column) => given[column.Name] switch
    {
        ColumnRole.Target when column.Kind == ColumnKind.Category => throw new InputException(
            $"Column '{column.Name}' holds text, such as {Wording.Quote(column.Words[0])}, and only numbers can be forecast. " +
            "Choose another --target."),
        ColumnRole.Target when column.Count == 0 =>
            throw new InputException($"Column '{column.Name}' has no values. Choose another --target."),
        var role => role!.Value,
    };

    private InputException NoTarget(List<ValueBuffer> columns) => new(
        columns.Exists(column => column.Kind == ColumnKind.Number && column.Count > 0)
            ? $"Every number column of '{file.File}' has another role, so none is left to forecast. Name one with --target."
            : $"'{file.File}' has no number column to forecast." + (columns.Find(column => column.Words.Count > 0) is { } text
                ? $" Column '{text.Name}' holds text, such as {Wording.Quote(text.Words[0])}."
                : ""));

    private static bool IsFreeText(ValueBuffer column) => column.Kind == ColumnKind.Category
        && (column.Words.Count > Math.Clamp(column.Count / 2, FewLabels, ValueBuffer.MostLabels)
            || DateFormat.IsDate(column.Words[0]));

    private bool IsCalendar(ValueBuffer column) =>
        placement.Grid.Unit != StepUnit.Rows && CalendarNames.Contains(column.Name, StringComparer.OrdinalIgnoreCase);

    /// <summary>Whole numbers that rise by one a row, through the file or within each group.</summary>
    private bool IsCounter(ValueBuffer column)
    {
        var numbers = column.Numbers;
        var mayStartAnywhere = column == file.All.First() || CounterNames.Contains(column.Name, StringComparer.OrdinalIgnoreCase);
        return file.Rows > 2
            && (numbers[0] is 0 or 1 || (mayStartAnywhere && double.IsInteger(numbers[0])))
            && (Rises(Enumerable.Range(0, file.Rows))
                || (placement.Groups.Any(group => group.Rows.Length > 2) && placement.Groups.All(group => Rises(group.Rows))));

        bool Rises(IEnumerable<int> rows) => rows.Zip(rows.Skip(1)).All(pair => numbers[pair.Second] == numbers[pair.First] + 1);
    }
}
