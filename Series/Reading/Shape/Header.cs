using Almanac.Series.Reading.Cells;

namespace Almanac.Series.Reading.Shape;

/// <summary>The names of a file's columns, and where its data begins.</summary>
internal sealed record Header(IReadOnlyList<string> Columns)
{
    private const int MostCommasInName = 8;

    /// <summary>The line of the first row of data.</summary>
    public int FirstLine { get; private init; }

    /// <summary>The columns that the file gives no name.</summary>
    public IReadOnlySet<string> Unnamed { get; private init; } = new HashSet<string>();

    /// <summary>The rows above the data, which come again where files were joined.</summary>
    public IReadOnlyList<string[]> Above { get; private init; } = [];

    /// <summary>How many cells a row must have. Less than the columns where the file leaves out the blanks at a row's end.</summary>
    public int LeastCells { get; private init; }

    public static Header Find(Preview preview, HeaderRows found, List<string> notes)
    {
        var written = found.Names();
        var data = preview.Rows.Skip(found.FirstDataRow).Where(row => !CellKinds.OpensComment(row[0]) && row.Any(CellKinds.IsValue))
            .ToList();
        var isRagged = data.Count(row => row.Length < written.Length) is var shorter && shorter > 2 && shorter * 10 > data.Count;

        // Rows wider than the header are faults, unless all of them are.
        var width = Math.Max(written.Length, written.Length == 0 || data.TrueForAll(row => row.Length >= found.Width) ? found.Width : 0);
        var names = Distinguish([.. written, .. Enumerable.Repeat("", Math.Max(width, 1) - written.Length)], notes);
        var named = Array.FindLastIndex(written, name => name.Length > 0) + 1;
        if (found.NamesRow is not { } row)
        {
            notes.Add($"The file has no header, so its columns are called {Wording.List(names)}.");
        }
        else if (found.FirstDataRow > 1)
        {
            notes.Add($"The column names are taken from line {preview.Lines[row]}; --header names another line.");
        }

        var firstLine = found.FirstDataRow < preview.Rows.Count ? preview.Lines[found.FirstDataRow] : preview.Lines[^1] + 1;
        Note(found.FirstDataRow > (found.NamesRow is null ? 0 : 1), $"The data begins on line {firstLine}.");
        Note(isRagged, "Some rows are shorter than the header; their last cells count as missing.");
        Note(
            written.Length > 0 && data.Exists(cells => cells.Skip(written.Length).Any(cell => cell.Length > 0)) && width > written.Length,
            $"The header has {Wording.Count(written.Length, "name")} for {width} columns. Check that they stand over the right ones.");
        return new Header(names)
        {
            FirstLine = firstLine,
            Unnamed = names.Where((_, column) => Preview.Cell(written, column).Length == 0).ToHashSet(),
            Above = [.. preview.Rows.Take(found.FirstDataRow)],
            LeastCells = isRagged ? 1 : written.Length == 0 ? width : named,
        };

        void Note(bool applies, string note) => notes.AddRange(applies ? [note] : []);
    }

    /// <summary>This header of a later file, in the dataset's own spelling. Without names, columns go by position.</summary>
    /// <param name="expected">The columns that the file must have.</param>
    public Header Match(Layout layout, IReadOnlyCollection<string> expected, string file)
    {
        if (Unnamed.Count == Columns.Count)
        {
            return Columns.Count == layout.Names.Count ? this with { Columns = layout.Names }
                : Columns.Count == expected.Count ? this with { Columns = [.. layout.Names.Where(expected.Contains)] }
                : throw new InputException(
                    $"'{file}' has no header and {Wording.Count(Columns.Count, "column")}; it needs {Wording.List(expected)}.");
        }

        var original = new Header(layout.Names);
        var names = Columns.Select(name => original.TryResolve(name) ?? (Unnamed.Contains(name)
            ? name
            : throw new InputException($"'{file}' has a column that the dataset lacks. {original.Unknown(name)}"))).ToList();
        if (names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            throw new InputException($"'{file}' has the column '{twice}' twice.");
        }

        return expected.Except(names).ToList() is [_, ..] absent
            ? throw new InputException(
                $"'{file}' lacks {Wording.List(absent.Select(name => $"'{name}'"))}, which the dataset needs.")
            : this with { Columns = names };
    }

    /// <summary>The columns that a user means, in any case. A name that holds commas may come cut at them.</summary>
    public IEnumerable<string> Resolve(IReadOnlyList<string> typed)
    {
        for (var first = 0; first < typed.Count;)
        {
            var pieces = Enumerable.Range(2, Math.Min(typed.Count - first - 1, MostCommasInName)).Reverse()
                .FirstOrDefault(count => TryResolve(string.Join(',', typed.Skip(first).Take(count))) is not null, 1);
            var name = string.Join(',', typed.Skip(first).Take(pieces));
            yield return TryResolve(name) ?? throw new InputException(Unknown(name));
            first += pieces;
        }
    }

    private string? TryResolve(string typed) => Columns.Contains(typed)
        ? typed
        : Unspaced(typed) is var wanted
            ? Columns.FirstOrDefault(name => Unspaced(name).Equals(wanted, StringComparison.OrdinalIgnoreCase)) : null;

    private static string Unspaced(string name) => string.Join(',', name.Split(',', StringSplitOptions.TrimEntries));

    private string Unknown(string typed) => Names.Unknown("column", typed, Columns);

    private static List<string> Distinguish(string[] cells, List<string> notes)
    {
        var (names, taken, copies, renamed) =
            (new List<string>(), new HashSet<string>(), new Dictionary<string, int>(), new List<string>());
        foreach (var written in cells)
        {
            var wanted = written.Length == 0 ? $"column{names.Count + 1}" : written.ReplaceLineEndings(" ");
            var name = wanted;
            while (!taken.Add(name))
            {
                name = $"{wanted}_{copies[wanted] = copies.GetValueOrDefault(wanted, 1) + 1}";
            }

            names.Add(name);
            renamed.AddRange(name == wanted ? [] : [name]);
        }

        notes.AddRange(renamed.Count > 0 ? [$"Repeated column names are numbered: {Wording.List(renamed)}."] : []);
        return names;
    }
}
