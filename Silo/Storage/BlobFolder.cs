using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Almanac.Silo.Storage;

/// <summary>Blobs' content as files on a volume that every silo mounts. A file's name is never a user's word.</summary>
internal sealed partial class BlobFolder(string path)
{
    /// <summary>Never the same twice, so that a late delete cannot hit the file of a blob that was put again.</summary>
    public static string NewName(string hash) => $"{hash}.{Guid.NewGuid():N}";

    public async Task Write(string name, ReadOnlyMemory<byte> content)
    {
        var file = FileOf(name);
        if (File.Exists(file))
        {
            return;
        }

        var folder = Directory.CreateDirectory(Path.GetDirectoryName(file)!).FullName;
        var partial = $"{name}.partial";
        try
        {
            await using (var stream = File.Create(FileOf(partial)))
            {
                await stream.WriteAsync(content);
                stream.Flush(flushToDisk: true);
            }

            File.Move(FileOf(partial), file, overwrite: true);
        }
        catch
        {
            Delete(partial);
            throw;
        }

        FlushEntries(folder);
        FlushEntries(path);
    }

    public async Task<bool> TryCopy(string name, Stream destination)
    {
        try
        {
            await using var stream = File.OpenRead(FileOf(name));
            await stream.CopyToAsync(destination);
            return true;
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return false;
        }
    }

    public void Delete(string name)
    {
        try
        {
            File.Delete(FileOf(name));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A file left behind wastes space; one that stopped every collection would waste far more.
        }
    }

    // A new name survives a power cut only once its folder is flushed, and .NET refuses to open a folder.
    private static void FlushEntries(string folder)
    {
        const int ReadOnly = 0;
        if (!OperatingSystem.IsWindows() && Open(folder, ReadOnly) is >= 0 and var descriptor)
        {
            using var handle = new SafeFileHandle(descriptor, ownsHandle: true);
            RandomAccess.FlushToDisk(handle);
        }
    }

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static partial int Open(string path, int flags);

    private string FileOf(string name) => Path.Combine(path, name[..2], name);
}
