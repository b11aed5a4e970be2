using System.Text;
using System.Text.Json;
using Almanac.Series;

namespace Almanac.Silo.Home;

/// <summary>How to reach the process that hosts a home folder.</summary>
/// <param name="Socket">The path of its Unix socket, which is new for each host.</param>
/// <param name="Gateway">The address by which Orleans knows that socket.</param>
internal sealed record HostCard(string Socket, string Gateway)
{
    public static Version OwnVersion { get; } = typeof(HostCard).Assembly.GetName().Version!;

    /// <summary>The host's release of Almanac.</summary>
    public Version Version { get; init; } = OwnVersion;
}

/// <summary>The embedded store. One process at a time hosts it, under a lock that the system drops when the process dies.</summary>
internal sealed class HomeFolder
{
    private const int LongestSocketPath = 100;

    /// <param name="path">Null for ALMANAC_HOME, else the user's application data.</param>
    public HomeFolder(string? path) => Path = System.IO.Path.GetFullPath(
        new[] { path, Environment.GetEnvironmentVariable("ALMANAC_HOME") }.FirstOrDefault(given => !string.IsNullOrEmpty(given))
        ?? System.IO.Path.Combine(
            Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify), "almanac"));

    public string Path { get; }

    public string DatabaseFile => System.IO.Path.Combine(Path, "almanac.db");

    private string LockFile => System.IO.Path.Combine(Path, "host.lock");

    private string CardFile => System.IO.Path.Combine(Path, "host.json");

    /// <summary>The right to host the folder, or null while another process has it.</summary>
    public FileStream? TryLock()
    {
        FileStream? held = null;
        try
        {
            CreatePrivate(Path);
            held = new FileStream(LockFile, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            WithdrawCard();
            return held;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            held?.Dispose();
            return error is IOException refusal && IsHeldByAnother(refusal)
                ? null
                : throw new InputException(
                    $"Cannot use '{Path}' as the home folder: {error.Message} Choose another with --home.", error);
        }
    }

    /// <summary>Null while the host is starting or stopping.</summary>
    public HostCard? ReadCard()
    {
        try
        {
            // Windows would otherwise keep the host from withdrawing its card while a guest reads it.
            using var file = new FileStream(CardFile, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            using var reader = new StreamReader(file);
            var card = AlmanacJson.Read<HostCard>(reader.ReadToEnd());

            // An older host would silently drop the options that it does not know.
            return card.Version >= HostCard.OwnVersion ? card : throw new InputException(
                $"An older Almanac, {card.Version.ToString(3)}, is running in '{Path}'. Stop it, or wait until it ends.");
        }
        catch (Exception error) when (error is IOException or JsonException)
        {
            return null;
        }
        catch (UnauthorizedAccessException error)
        {
            throw new InputException($"Another user is running Almanac in '{Path}'. Choose another folder with --home.", error);
        }
    }

    public void PublishCard(HostCard card) => File.WriteAllText(CardFile, AlmanacJson.Write(card));

    /// <summary>A path for the host's socket, in a folder that only this user can enter. The caller holds the lock.</summary>
    public string NewSocketPath()
    {
        var folder = System.IO.Path.Combine(Path, "almanac.sockets");
        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }

        var name = Guid.NewGuid().ToString("N")[..8];
        var path = System.IO.Path.Combine(folder, name);
        if (Encoding.UTF8.GetByteCount(path) > LongestSocketPath)
        {
            return System.IO.Path.Combine(Directory.CreateTempSubdirectory("almanac-").FullName, name);
        }

        CreatePrivate(folder);
        return path;
    }

    public void WithdrawCard() => File.Delete(CardFile);

    private static void CreatePrivate(string folder) => _ = OperatingSystem.IsWindows()
        ? Directory.CreateDirectory(folder)
        : Directory.CreateDirectory(folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);

    // EWOULDBLOCK on Linux and on macOS, and a sharing violation on Windows.
    private static bool IsHeldByAnother(IOException error) => error.HResult is 11 or 35 or unchecked((int)0x80070020);
}
