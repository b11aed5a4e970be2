using Almanac.Series.Reading.Cells;

namespace Almanac.Series.Reading.Columns;

/// <summary>A column that names each row's group, or helps to. Ids are kept as written: 007 is not 7, and NA is an id too.</summary>
internal sealed class GroupBuffer(string file, string name) : ColumnBuffer(file, name)
{
    private readonly LabelSet ids = new();

    public IReadOnlyList<string> Ids => ids.Labels;

    /// <summary>Each row's position in <see cref="Ids"/>.</summary>
    public Chunks<int> Codes { get; } = new();

    /// <summary>The groups that several columns make, with ids such as north/bread.</summary>
    public static GroupBuffer Join(string file, List<GroupBuffer> parts)
    {
        var joined = new GroupBuffer(file, parts[0].Name);
        for (var row = 0; row < parts[0].Codes.Count; row++)
        {
            joined.Add(string.Join('/', parts.Select(part => part.Ids[part.Codes[row]]).Where(id => id.Length > 0)));
        }

        return joined;
    }

    public override void Add(CellReader cells, int cell) => Add(cells[cell]);

    private void Add(ReadOnlySpan<char> id)
    {
        Codes.Add(ids.Code(id));
        Limits.Check(Ids.Count, Limits.Groups, "group", File);
    }
}
