using System.Text.Json;
using Almanac.Series;

namespace Almanac.Silo.Home;

/// <summary>How to reach the process that hosts a home folder. Whoever can read it may use the folder anyway.</summary>
/// <param name="Certificate">PKCS #12, with its key: both ends of a connection must hold it.</param>
internal sealed record HostCard(int GatewayPort, string Certificate);

/// <summary>The embedded store. One process at a time hosts it, under a lock that the system drops when the process dies.</summary>
internal sealed class HomeFolder
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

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
        try
        {
            _ = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(Path)
                : Directory.CreateDirectory(Path, OwnerOnly | UnixFileMode.UserExecute);
            var held = new FileStream(LockFile, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            WithdrawCard();
            return held;
        }
        catch (IOException error) when (IsHeldByAnother(error))
        {
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Cannot use '{Path}' as the home folder: {error.Message} Choose another with --home.", error);
        }
    }

    /// <summary>Null while the host is starting or stopping.</summary>
    public HostCard? ReadCard()
    {
        try
        {
            return AlmanacJson.Read<HostCard>(File.ReadAllText(CardFile));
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

    public void PublishCard(HostCard card)
    {
        var options = new FileStreamOptions { Mode = FileMode.Create, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = OwnerOnly;
        }

        using var file = new StreamWriter(CardFile, options);
        file.Write(AlmanacJson.Write(card));
    }

    public void WithdrawCard() => File.Delete(CardFile);

    // EWOULDBLOCK on Linux and on macOS, and a sharing violation on Windows.
    private static bool IsHeldByAnother(IOException error) => error.HResult is 11 or 35 or unchecked((int)0x80070020);
}
