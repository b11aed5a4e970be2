using Almanac.Series.Reading;

namespace Almanac;

/// <summary>A file of time series, on disk or in memory.</summary>
public sealed class DataSource
{
    private readonly Func<Stream> open;

    private DataSource(string name, Func<Stream> open) => (Name, this.open) = (name, open);

    /// <summary>The file's name, as messages show it.</summary>
    public string Name { get; }

    public static DataSource FromFile(string path) => new(Path.GetFileName(path), () => OpenFile(path));

    public static DataSource FromBytes(byte[] content, string name = "data") =>
        new(name, () => new MemoryStream(content, writable: false));

    public static DataSource FromText(string content, string name = "data") =>
        FromBytes(System.Text.Encoding.UTF8.GetBytes(content), name);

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
