using Almanac.Series.Reading.Cells;
using Almanac.Series.Time;

namespace Almanac.Series.Reading;

/// <summary>The names of a file's columns.</summary>
/// <param name="IsInFile">Whether the first row that is not blank holds them.</param>
internal sealed record Header(IReadOnlyList<string> Columns, bool IsInFile)
{
    public static Header Find(Preview preview, MissingMarkers missing, List<string> notes)
    {
        var first = preview.Rows[0];
        if (!StartsWithNames(preview, missing))
        {
            var plain = Enumerable.Range(0, first.Length).Select(PlainName).ToList();
            notes.Add($"The file has no header, so its columns are called {Wording.List(plain)}.");
            return new Header(plain, IsInFile: false);
        }

        return new Header(Distinguish(first, notes), IsInFile: true);
    }

    /// <summary>The header of a later file, in the dataset's own spelling. Without one, columns go by position.</summary>
    /// <param name="expected">The columns that the file must have.</param>
    public static Header Match(Preview preview, Layout layout, IReadOnlyCollection<string> expected, string file)
    {
        var (first, missing) = (preview.Rows[0], new MissingMarkers(layout.Missing));
        var original = new Header(layout.Names, IsInFile: true);
        var named = first.Any(cell => IsWord(cell, missing) && original.TryResolve(cell) is not null);
        if (!named && !StartsWithNames(preview, missing))
        {
            return first.Length == layout.Names.Count ? new Header(layout.Names, IsInFile: false)
                : first.Length == expected.Count ? new Header([.. layout.Names.Where(expected.Contains)], IsInFile: false)
                : throw new InputException(
                    $"'{file}' has no header and {Wording.Count(first.Length, "column")}; it needs {Wording.List(expected)}.");
        }

        var names = Distinguish(first, notes: [])
            .Select(name => original.TryResolve(name)
                ?? throw new InputException($"'{file}' has a column that the dataset lacks. {original.Unknown(name)}"))
            .ToList();
        if (names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            throw new InputException($"'{file}' has the column '{twice}' twice.");
        }

        return expected.Except(names).ToList() is [_, ..] absent
            ? throw new InputException(
                $"'{file}' lacks {Wording.List(absent.Select(name => $"'{name}'"))}, which the dataset needs.")
            : new Header(names, IsInFile: true);
    }

    /// <summary>The column that a user means by <paramref name="typed"/>, in any case.</summary>
    public string Resolve(string typed) => TryResolve(typed) ?? throw new InputException(Unknown(typed));

    public string? TryResolve(string typed) => Columns.Contains(typed)
        ? typed
        : Columns.FirstOrDefault(name => name.Equals(typed.Trim(), StringComparison.OrdinalIgnoreCase));

    private string Unknown(string typed) => Names.Unknown("column", typed, Columns);

    private static string PlainName(int position) => $"column{position + 1}";

    private static List<string> Distinguish(string[] cells, List<string> notes)
    {
        var (names, taken) = (new List<string>(), new HashSet<string>());
        foreach (var written in cells)
        {
            var wanted = written.Length == 0 ? PlainName(names.Count) : written;
            var name = wanted;
            for (var copy = 2; !taken.Add(name); copy++)
            {
                name = $"{wanted}_{copy}";
            }

            names.Add(name);
            if (name != wanted)
            {
                notes.Add($"A further column named {wanted} is called {name}.");
            }
        }

        return names;
    }

    private static bool StartsWithNames(Preview preview, MissingMarkers missing)
    {
        var (first, body) = (preview.Rows[0], preview.WithoutFirstRow());
        var positions = Enumerable.Range(0, first.Length).ToList();

        // Data frames without names are written with their positions for a header, after a blank for the index.
        var numbered = first.SkipWhile(cell => cell.Length == 0).Select(MissingMarkers.Number).ToList();
        return (first.Length > 2 && numbered.Count > 1 && numbered.Index().All(cell => cell.Item == cell.Index))
            || (first.Any(cell => IsWord(cell, missing)) && !first.Any(IsValue))
            || positions.Any(c => IsWord(first[c], missing) && body.Mostly(c, IsValue))
            || positions.Any(c => first[c].Length == 0 && body.Mostly(c, DateFormat.IsDate));
    }

    private static bool IsValue(string cell) =>
        MissingMarkers.Number(cell) is { } number ? double.IsFinite(number) : DateFormat.IsDate(cell);

    private static bool IsWord(string cell, MissingMarkers missing) => !missing.Contains(cell) && !IsValue(cell);
}
