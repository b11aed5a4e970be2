using Almanac.Series.Reading.Cells;

namespace Almanac.Series.Reading.Formats;

/// <summary>Tells a file's format by its content, since names lie.</summary>
internal static class FileFormats
{
    public static CellReader Open(DataSource source, ReadOptions options)
    {
        var (content, name) = (Unpacking.Open(source), source.Name);
        var start = Unpacking.Start(content);
        if (start is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            return ExcelRows.Open(Unpacking.Seekable(content, name), name, options.Sheet, options.UsualSheet);
        }

        if (options.Sheet is not null)
        {
            throw new InputException($"--sheet is given, but '{name}' is not a workbook.");
        }

        if (start.AsSpan().StartsWith("PAR1"u8) && start.AsSpan(4).ContainsAnyInRange((byte)0, (byte)8))
        {
            return ParquetRows.Open(Unpacking.Seekable(content, name), name);
        }

        var text = new TextContent(content, start, name, options.Encoding);
        return JsonRows.IsJson(text.Head) ? JsonRows.Open(text, name) : new DelimitedReader(text, name);
    }
}
