using System.IO.Compression;

namespace Almanac.Series.Reading.Cells;

/// <summary>Opens a source's content as a seekable stream, unpacked where its first bytes say that it is packed.</summary>
internal static class Unpacking
{
    private static ReadOnlySpan<byte> GzipMark => [0x1F, 0x8B];

    private static ReadOnlySpan<byte> EndMark => "\0the end of the content\0"u8;

    public static Stream Open(DataSource source)
    {
        var stream = source.Open();
        if (!stream.CanSeek)
        {
            stream = Drain(stream);
        }

        Span<byte> start = stackalloc byte[GzipMark.Length];
        stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return start.SequenceEqual(GzipMark) ? Gunzip(Drain(stream), source.Name) : stream;
    }

    // GZipStream ends quietly when a file is cut short. So one more member is added: it comes out only after whole ones.
    private static MemoryStream Gunzip(MemoryStream packed, string name)
    {
        var damaged = $"'{name}' is a damaged or incomplete gzip file. Download or pack it again.";
        packed.Position = packed.Length;
        using (var member = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            member.Write(EndMark);
        }

        packed.Position = 0;
        try
        {
            var content = Drain(new GZipStream(packed, CompressionMode.Decompress));
            if (!content.GetBuffer().AsSpan(0, (int)content.Length).EndsWith(EndMark))
            {
                throw new InputException(damaged);
            }

            content.SetLength(content.Length - EndMark.Length);
            return content;
        }
        catch (InvalidDataException error)
        {
            throw new InputException(damaged, error);
        }
        catch (Exception error) when (error is IOException or OutOfMemoryException)
        {
            throw new InputException($"'{name}' is too large to unpack in memory. Unpack it first.", error);
        }
    }

    private static MemoryStream Drain(Stream stream)
    {
        using (stream)
        {
            var copy = new MemoryStream();
            stream.CopyTo(copy);
            copy.Position = 0;
            return copy;
        }
    }
}
