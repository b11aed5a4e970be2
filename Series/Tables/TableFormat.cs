using System.Runtime.InteropServices;

namespace Almanac.Series.Tables;

/// <summary>
/// Tables and groups as bytes, for snapshots, storage and messages. A table is its format version, its schema as JSON,
/// and its groups; a group is its id, start and shape, then its columns as little-endian doubles.
/// </summary>
internal static class TableFormat
{
    private const int Version = 1;

    public static byte[] Pack(Table table) => Pack(table.Groups, writer =>
    {
        writer.Write(AlmanacJson.Write(table.Schema));
        writer.Write(table.Groups.Count);
    });

    public static byte[] Pack(SeriesGroup group) => Pack([group], _ => { });

    public static Table ReadTable(Stream stream)
    {
        using var reader = Open(stream);
        var schema = AlmanacJson.Read<Schema>(reader.ReadString());
        return new Table(schema, [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => ReadGroup(reader))]);
    }

    public static Table ReadTable(byte[] bytes) => ReadTable(new MemoryStream(bytes));

    public static SeriesGroup ReadGroup(byte[] bytes)
    {
        using var reader = Open(new MemoryStream(bytes));
        return ReadGroup(reader);
    }

    // Writes twice, first only to measure, so that a large table is allocated once.
    private static byte[] Pack(IReadOnlyList<SeriesGroup> groups, Action<BinaryWriter> writeHeader)
    {
        using var headers = new MemoryStream();
        Write(headers, withValues: false);
        var bytes = new byte[checked(headers.Length + groups.Sum(g => (long)g.Length * g.Columns.Length * sizeof(double)))];
        Write(new MemoryStream(bytes), withValues: true);
        return bytes;

        void Write(Stream stream, bool withValues)
        {
            var writer = new BinaryWriter(stream);
            writer.Write(Version);
            writeHeader(writer);
            foreach (var group in groups)
            {
                writer.Write(group.Id is not null);
                writer.Write(group.Id ?? "");
                writer.Write(group.Start);
                writer.Write(group.Columns.Length);
                writer.Write(group.Length);
                foreach (var column in withValues ? group.Columns : [])
                {
                    writer.Write(MemoryMarshal.AsBytes(column.AsSpan()));
                }
            }
        }
    }

    private static BinaryReader Open(Stream stream)
    {
        var reader = new BinaryReader(stream, System.Text.Encoding.UTF8, leaveOpen: true);
        var version = reader.ReadInt32();
        return version == Version
            ? reader
            : throw new AlmanacException($"These rows are in format {version}; this Almanac reads format {Version}. Upgrade it.");
    }

    private static SeriesGroup ReadGroup(BinaryReader reader)
    {
        var (hasId, id, start) = (reader.ReadBoolean(), reader.ReadString(), reader.ReadInt64());
        var (columns, length) = (new double[reader.ReadInt32()][], reader.ReadInt32());
        for (var c = 0; c < columns.Length; c++)
        {
            reader.ReadExactly(MemoryMarshal.AsBytes((columns[c] = new double[length]).AsSpan()));
        }

        return new SeriesGroup(hasId ? id : null, start, columns);
    }
}
