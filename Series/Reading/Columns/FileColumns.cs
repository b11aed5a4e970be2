using System.Runtime.CompilerServices;
using Almanac.Series.Reading.Cells;
using Almanac.Series.Reading.Numbers;
using Almanac.Series.Reading.Shape;

namespace Almanac.Series.Reading.Columns;

/// <summary>A file's cells, parsed into one buffer a column, with the rows still in the file's order.</summary>
internal sealed class FileColumns
{
    private readonly OrderedDictionary<string, ColumnBuffer> buffers = [];

    private FileColumns(OpenedFile file, Layout layout, IReadOnlyDictionary<string, NumberStyle> styles)
    {
        File = file.Name;
        var missing = new MissingMarkers(layout.Missing);
        foreach (var name in file.Header.Columns)
        {
            buffers.Add(name, layout.Time.FirstOrDefault(column => column.Name == name)?.Part switch
            {
                TimePart.Date => new DateBuffer(File, name, layout),
                { } part => new TimePartBuffer(File, name, part),
                _ when layout.GroupBy.Contains(name) => new GroupBuffer(File, name),
                _ => new ValueBuffer(File, name, missing, styles[name]),
            });
        }

        Fill(file);
        Groups = JoinGroups(layout);

        // A separator at the end of each line makes a column that nobody meant.
        foreach (var name in file.Header.Unnamed.Where(name => Values(name) is { Count: 0 } && file.Header.Unnamed.Count < buffers.Count))
        {
            Phantoms.Add(name);
        }
    }

    public string File { get; }

    public int Rows => Lines.Count;

    /// <summary>The line on which each row stands.</summary>
    public Chunks<int> Lines { get; } = new();

    public IEnumerable<ColumnBuffer> All => buffers.Values.Where(buffer => !Phantoms.Contains(buffer.Name));

    public GroupBuffer? Groups { get; }

    public List<string> Notes { get; } = [];

    private HashSet<string> Phantoms { get; } = [];

    /// <summary>Reads in the styles that the first rows suggest, and again if the whole columns speak for others.</summary>
    /// <param name="given">The decimal mark that the user named.</param>
    /// <param name="findsUnits">False for a later file, which may be too short to tell a unit from a slip.</param>
    public static FileColumns Read(OpenedFile file, Layout layout, DecimalMark? given, bool findsUnits)
    {
        var names = file.Header.Columns.Except(layout.Keys()).ToList();
        var positions = file.Header.Columns.Index().ToDictionary(column => column.Item, column => column.Index);
        var samples = names.ConvertAll(name => file.Body.Values(positions[name]).ConvertAll(cell => NumberText.Read(cell)));
        var isDotted = layout.Time.Any(time => file.Body.Mostly(positions[time.Name], cell => cell is [_, _, '.', _, _, '.', ..]));
        var marks = new DecimalMarks(given, layout.DecimalMark, file.Source.Separator, isDotted);
        var units = names.Zip(samples, (name, sample) => findsUnits ? NumberStyle.FindUnit(sample) : layout.Units.GetValueOrDefault(name))
            .ToList();

        var columns = Read(marks.Decide(samples.ConvertAll(MarkEvidence.Of)));
        var values = names.ConvertAll(name => columns.Values(name)!);
        var decided = marks.Decide(values.ConvertAll(column => column.Evidence));
        if (values.Zip(decided).Any(column => column.First.Style.Mark != column.Second.Mark))
        {
            columns = Read(decided);
        }

        columns.Notes.AddRange(NumberNotes.Of([.. names.Zip(decided, (name, mark) => (columns.Values(name)!, mark.IsGuess))]));
        return columns;

        FileColumns Read(List<(DecimalMark Mark, bool IsGuess)> chosen) =>
            new(file, layout, names.Select((name, c) => (name, new NumberStyle(chosen[c].Mark, units[c]))).ToDictionary());
    }

    public ValueBuffer? Values(string name) => buffers.GetValueOrDefault(name) as ValueBuffer;

    private void Fill(OpenedFile file)
    {
        ColumnBuffer[] columns = [.. buffers.Values];
        var (cells, sieve) = (file.Cells, new RowSieve(file, columns));
        var (takers, plain) = (Array.ConvertAll(columns, column => column as ValueBuffer), new PlainNumber[columns.Length]);
        for (cells.Restart(); cells.MoveNext();)
        {
            if (sieve.Passes())
            {
                Lines.Add(cells.Line);
                Limits.Check((long)Rows * columns.Length, Limits.Values, "value", File);
                AddRow(cells, columns, cells.ScanNumbers(plain) ? takers : [], plain);
            }
        }

        Notes.AddRange(sieve.Notes());
        if (Rows == 0)
        {
            throw sieve.FirstFault ?? new InputException($"'{File}' has a header but no rows.");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRow(CellReader cells, ColumnBuffer[] columns, ValueBuffer?[] takers, PlainNumber[] plain)
    {
        for (var cell = 0; cell < columns.Length; cell++)
        {
            if (cell >= takers.Length || takers[cell]?.TryAdd(plain[cell]) != true)
            {
                columns[cell].Add(cells, cell);
            }
        }
    }

    private GroupBuffer? JoinGroups(Layout layout)
    {
        var parts = layout.GroupBy.Select(name => (GroupBuffer)buffers[name]).ToList();
        var groups = parts.Count > 1 ? GroupBuffer.Join(File, parts) : parts.FirstOrDefault();
        if (groups?.Ids.ToList().IndexOf("") is >= 0 and var blank)
        {
            var row = Enumerable.Range(0, Rows).First(row => groups.Codes[row] == blank);
            throw groups.BadCell(Lines[row], "", "names no group. Fill it in, or choose another --group.");
        }

        var alike = groups?.Ids.GroupBy(id => id.TrimEnd('.'), StringComparer.OrdinalIgnoreCase).FirstOrDefault(ids => ids.Count() > 1);
        Notes.AddRange(alike is null ? [] : [$"These ids look alike, but are separate groups: {Wording.List(alike)}."]);
        return groups;
    }
}
