namespace Almanac.Silo.Storage;

/// <summary>Blobs' content as files on a volume that every silo mounts. A file's name is its hash, never a user's word.</summary>
internal sealed class BlobFolder(string path)
{
    public async Task Write(string hash, ReadOnlyMemory<byte> content)
    {
        var file = FileOf(hash);
        if (File.Exists(file))
        {
            return;
        }

        Directory.CreateDirectory(Path.GetDirectoryName(file)!);
        var partial = $"{file}.partial";
        await using (var stream = File.Create(partial))
        {
            await stream.WriteAsync(content);
            stream.Flush(flushToDisk: true);
        }

        File.Move(partial, file, overwrite: true);
    }

    public async Task<bool> TryCopy(string hash, Stream destination)
    {
        try
        {
            await using var stream = File.OpenRead(FileOf(hash));
            await stream.CopyToAsync(destination);
            return true;
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return false;
        }
    }

    public void Delete(string hash)
    {
        try
        {
            File.Delete(FileOf(hash));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A file left behind wastes space; one that stopped every collection would waste far more.
        }
    }

    private string FileOf(string hash) => Path.Combine(path, hash[..2], hash);
}
