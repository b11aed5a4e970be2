using Almanac.Series.Reading.Cells;
using Almanac.Series.Reading.Formats;

namespace Almanac.Series.Reading.Shape;

/// <summary>A file whose time runs across the columns, as the long table that it stands for.</summary>
internal sealed class TurnedRows
{
    private readonly CellReader source;
    private readonly Turn turn;
    private readonly int[] kept;

    /// <param name="ids">The names of the columns that name a series, where they are known.</param>
    public TurnedRows(CellReader source, Turn turn, IReadOnlyList<string> ids, string file)
    {
        (this.source, this.turn) = (source, turn);
        var leading = Enumerable.Range(0, turn.Across[0].Column).ToList();
        if (turn.Axis == "time")
        {
            // What names a series may also stand after its values.
            leading.AddRange(Enumerable.Range(0, turn.Names.Length).Where(c => c > turn.Across[^1].Column && turn.Names[c].Length > 0));
        }

        kept = !turn.HasWholeSeries ? [.. leading]
            : ids.Count > 0 ? [.. new Header(leading.ConvertAll(Name)).Resolve(ids).Select(name => leading.Find(c => Name(c) == name))]
            : FindIds(leading, file);
        Ids = !turn.HasWholeSeries ? [] : kept.Length == 0 && turn.Axis is null ? ["line"] : Array.ConvertAll(kept, Name);
    }

    /// <summary>The columns that name the series.</summary>
    public IReadOnlyList<string> Ids { get; }

    public string Note => (turn.HasWholeSeries
        ? $"Each row is read as a series{(Ids.Count > 0 ? $", named by {Wording.List(Ids)}" : "")}"
        : $"The columns from {turn.Names[turn.Across[0].Column]} to {turn.Names[turn.Across[^1].Column]} are read as one series")
        + "; --layout wide reads each column as one.";

    public CellReader Reader() => new TypedReader(Rows(), startsWithNames: true, []);

    private string Name(int column) => Preview.Cell(turn.Names, column) is { Length: > 0 } name ? name : $"column{column + 1}";

    private IEnumerable<(int Line, string[] Cells)> Rows()
    {
        var isNumbered = Ids.Count > kept.Length;
        string[] axis = turn.Axis is null ? [] : [turn.Axis];
        yield return (0, [.. isNumbered ? Ids : kept.Select(Name), .. axis, "value"]);
        foreach (var (line, row, values) in SourceRows())
        {
            string[] keys = isNumbered ? [$"{line}"] : Array.ConvertAll(kept, column => Preview.Cell(row, column));
            foreach (var (time, value) in values)
            {
                yield return (line, turn.Axis is null ? [.. keys, value] : [.. keys, time, value]);
            }
        }
    }

    /// <summary>The rows that have values, each from its first to its last.</summary>
    private IEnumerable<(int Line, string[] Row, List<(string Time, string Value)> Values)> SourceRows()
    {
        source.Restart();
        while (source.MoveNext())
        {
            if (source.Line < turn.FirstLine || source.IsBlankFrom(0) || CellKinds.OpensComment(source[0]))
            {
                continue;
            }

            var row = source.Row();
            var values = turn.Axis is null
                ? row.Skip(turn.Across[0].Column).Select(value => (Time: "", Value: value)).ToList()
                : [.. turn.Across.Select(cell => (cell.Time, Value: Preview.Cell(row, cell.Column)))];
            if (!row.SequenceEqual(turn.Names) && values.Exists(cell => CellKinds.Of(cell.Value) == CellKind.Number))
            {
                yield return (source.Line, row, values[values.FindIndex(IsFilled)..(values.FindLastIndex(IsFilled) + 1)]);
            }
        }

        static bool IsFilled((string Time, string Value) cell) => !MissingMarkers.Usual.ContainsAmongNumbers(cell.Value);
    }

    /// <summary>The first column of words that tells all rows apart, or else as many as it takes.</summary>
    private int[] FindIds(List<int> leading, string file)
    {
        var rows = new List<string[]>();
        foreach (var (_, row, _) in SourceRows())
        {
            rows.Add([.. leading.Select(column => Preview.Cell(row, column))]);
            Limits.Check(rows.Count, Limits.Groups, "group", file);
        }

        var places = Enumerable.Range(0, leading.Count).ToList();
        var words = places.FindAll(column => rows.Exists(row => CellKinds.Of(row[column]) == CellKind.Word));
        if (words.FindIndex(
            column => Distinct([column]) == rows.Count && rows.TrueForAll(row => row[column].Length > 0)) is >= 0 and var at)
        {
            return [leading[words[at]]];
        }

        var ids = new List<int>();
        foreach (var column in places.OrderBy(column => !words.Contains(column)).ThenBy(column => rows.Exists(row => row[column] == ""))
            .Where(column => Distinct([.. ids, column]) > Distinct(ids)))
        {
            ids.Add(column);
        }

        return [.. ids.Select(place => leading[place])];

        int Distinct(List<int> columns) => rows.Select(row => string.Join('\n', columns.Select(column => row[column]))).Distinct().Count();
    }
}
