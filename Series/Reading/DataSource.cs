using Almanac.Series.Reading;
using Almanac.Series.Reading.Formats;

namespace Almanac;

/// <summary>A file of time series, on disk or in memory.</summary>
public sealed class DataSource
{
    private readonly Func<Stream> open;

    private DataSource(string name, Func<Stream> open) => (Name, this.open) = (name, open);

    /// <summary>The file's name, as messages show it.</summary>
    public string Name { get; }

    /// <summary>How this file differs from its dataset's first one.</summary>
    internal ReadOptions Differences { get; private init; } = new();

    public static DataSource FromFile(string path) => new(Path.GetFileName(path), () => OpenFile(path));

    public static DataSource FromBytes(byte[] content, string name = "data") =>
        new(name, () => new MemoryStream(content, writable: false));

    public static DataSource FromText(string content, string name = "data") =>
        FromBytes(System.Text.Encoding.UTF8.GetBytes(content), name);

    /// <summary>The rest of a stream, which is read when first needed and then closed.</summary>
    public static DataSource FromStream(Stream content, string name = "data")
    {
        var held = new Lazy<ArraySegment<byte>>(() => Unpacking.Drain(content, name));
        return new(name, () => Unpacking.Over(held.Value));
    }

    /// <summary>
    /// For a file to append, or of the future, that is not written like its dataset's first one. Of the options, Sheet, Encoding,
    /// Header, DecimalMark, TimeFormat and Missing apply.
    /// </summary>
    public DataSource WrittenAs(ReadOptions options) => new(Name, open) { Differences = options };

    /// <summary>Reads the file and tells how it was read. Stores nothing.</summary>
    /// <exception cref="InputException">The file or an option is wrong.</exception>
    public FileReport Inspect(ReadOptions? options = null) => TableReader.Read(this, options ?? new ReadOptions()).Report;

    /// <summary>A new stream from the first byte.</summary>
    internal Stream Open() => open();

    private static FileStream OpenFile(string path)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException($"There is no file '{path}'.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                Directory.Exists(path) ? $"'{path}' is a folder, not a file." : $"Cannot read '{path}': {error.Message}", error);
        }
    }
}
