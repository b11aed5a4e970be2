using Almanac.Series.Reading.Cells;

namespace Almanac.Series.Reading.Columns;

/// <summary>A file's cells, parsed into one buffer a column, with the rows still in the file's order.</summary>
internal sealed class FileColumns
{
    private readonly OrderedDictionary<string, ColumnBuffer> buffers = [];

    public FileColumns(string file, CellReader cells, Header header, Layout layout)
    {
        File = file;
        var missing = new MissingMarkers(layout.Missing);
        foreach (var name in header.Columns)
        {
            buffers.Add(name, layout.Time.FirstOrDefault(column => column.Name == name)?.Part switch
            {
                TimePart.Date => new DateBuffer(file, name, layout.DateOrder),
                { } part => new TimePartBuffer(file, name, part),
                _ when name == layout.Group => new GroupBuffer(file, name),
                _ => new ValueBuffer(file, name, missing),
            });
        }

        Fill(cells, header, blankRowsAreGaps: !layout.Keys().Any());
        if (Rows == 0)
        {
            throw new InputException($"'{file}' has a header but no rows.");
        }
    }

    public string File { get; }

    public int Rows => Lines.Count;

    /// <summary>The line on which each row stands.</summary>
    public Chunks<int> Lines { get; } = new();

    public IEnumerable<ColumnBuffer> All => buffers.Values;

    public GroupBuffer? Groups => All.OfType<GroupBuffer>().FirstOrDefault();

    public ValueBuffer? Values(string name) => buffers.GetValueOrDefault(name) as ValueBuffer;

    private void Fill(CellReader cells, Header header, bool blankRowsAreGaps)
    {
        ColumnBuffer[] columns = [.. All];
        var started = false;
        while (cells.MoveNext())
        {
            // Where only its position places a row, dropping a blank one would shift all later rows.
            if (cells.IsBlankFrom(0) && !(started && blankRowsAreGaps && cells.Count == columns.Length))
            {
                continue;
            }

            var isHeader = !started && header.IsInFile;
            started = true;
            if (isHeader)
            {
                continue;
            }

            if (cells.Count < columns.Length || !cells.IsBlankFrom(columns.Length))
            {
                throw new InputException(
                    $"Line {cells.Line} of '{File}' has {Wording.Count(cells.Count, "cell")}, " +
                    $"but the first row has {columns.Length}.");
            }

            Lines.Add(cells.Line);
            for (var cell = 0; cell < columns.Length; cell++)
            {
                columns[cell].Add(cells, cell);
            }
        }
    }
}
