using System.IO.Compression;

namespace Almanac.Series.Reading.Formats;

/// <summary>Gives a source's content as often as it is needed, unpacking it on the way rather than keeping it in memory.</summary>
internal static class Unpacking
{
    private const int StartBytes = 512, BlockBytes = 1 << 18;

    private static ReadOnlySpan<byte> EndMark => "\0the end of the content\0"u8;

    /// <returns>Opens the content at its first byte.</returns>
    public static Func<Stream> Open(DataSource source)
    {
        Func<Stream> content = source.Open;
        using (var stream = source.Open())
        {
            if (stream.CanSeek)
            {
                Limits.CheckBytes(stream.Length, source.Name);
            }
            else
            {
                var held = Drain(stream, source.Name);
                content = () => Over(held);
            }
        }

        return Start(content) switch
        {
            [0x1F, 0x8B, ..] => Gunzip(content, source.Name),
            [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..] => Unzip(content, source.Name),
            _ => content,
        };
    }

    public static byte[] Start(Func<Stream> content)
    {
        using var stream = content();
        var start = new byte[StartBytes];
        return start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
    }

    public static Stream Seekable(Func<Stream> content, string name) =>
        content() is var stream && stream.CanSeek ? stream : Over(Drain(stream, name));

    public static MemoryStream Over(ArraySegment<byte> bytes) => new(bytes.Array!, 0, bytes.Count, writable: false);

    public static ArraySegment<byte> Drain(Stream stream, string name)
    {
        var copy = new MemoryStream();
        Pour(stream, name, block => copy.Write(block));
        return new ArraySegment<byte>(copy.GetBuffer(), 0, (int)copy.Length);
    }

    private static void Pour(Stream stream, string name, Action<ArraySegment<byte>> take)
    {
        using (stream)
        {
            var (block, total) = (new byte[BlockBytes], 0L);
            while (stream.ReadAtLeast(block, block.Length, throwOnEndOfStream: false) is > 0 and var read)
            {
                Limits.CheckBytes(total += read, name);
                take(new ArraySegment<byte>(block, 0, read));
            }
        }
    }

    // GZipStream ends quietly when a file is cut short. So one more member is added: it comes out only after whole ones.
    private static Func<Stream> Gunzip(Func<Stream> content, string name)
    {
        var marked = new MemoryStream();
        Pour(content(), name, block => marked.Write(block));
        using (var member = new GZipStream(marked, CompressionLevel.Fastest, leaveOpen: true))
        {
            member.Write(EndMark);
        }

        var damaged = $"'{name}' is a damaged or incomplete gzip file. Download or pack it again.";
        byte[] end = [];
        marked.Position = 0;
        try
        {
            Pour(new GZipStream(marked, CompressionMode.Decompress), name, block => end = Tail([.. end, .. Tail(block)]));
        }
        catch (InvalidDataException error)
        {
            throw new InputException(damaged, error);
        }

        return EndMark.SequenceEqual(end)
            ? () => new GZipStream(content(), CompressionMode.Decompress)
            : throw new InputException(damaged);

        static byte[] Tail(ReadOnlySpan<byte> bytes) => bytes[Math.Max(0, bytes.Length - EndMark.Length)..].ToArray();
    }

    /// <summary>The one file in an archive; a workbook, which is an archive too, stays as it is.</summary>
    private static Func<Stream> Unzip(Func<Stream> content, string name)
    {
        var packed = Drain(content(), name);
        var zip = new ZipArchive(Over(packed));
        Limits.CheckBytes((long)Math.Min(zip.Entries.Sum(entry => (double)entry.Length), Limits.Bytes + 1), name);
        if (zip.GetEntry("[Content_Types].xml") is not null)
        {
            return content;
        }

        var files = zip.Entries.Where(entry => entry.Name is not ("" or ['.', ..])).ToList();
        if (files.Count > 1 && files.FindAll(entry => !IsAboutTheData(entry.Name)) is [var data])
        {
            files = [data];
        }

        if (files is not [var only])
        {
            throw new InputException(files.Count == 0
                ? $"'{name}' is an empty archive."
                : $"'{name}' holds several files ({Wording.List(files.Select(entry => entry.Name))}). Unpack it, and give one of them.");
        }

        // ZipArchive does not compare checksums itself.
        var checksum = new System.IO.Hashing.Crc32();
        Pour(only.Open(), name, block => checksum.Append(block));
        return checksum.GetCurrentHashAsUInt32() == only.Crc32 ? only.Open : throw new InvalidDataException("Its checksum is wrong.");
    }

    private static bool IsAboutTheData(string file) =>
        Array.Exists(["readme", "licen", "metadata"], start => file.StartsWith(start, StringComparison.OrdinalIgnoreCase));
}
