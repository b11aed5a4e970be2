namespace Almanac.Cli.Output;

internal static class Writable
{
    /// <summary>Tries whether the file that an option names can be written, and leaves it as it was.</summary>
    /// <param name="inputs">Files that must not be written over.</param>
    /// <exception cref="InputException">It cannot.</exception>
    public static void Check(string option, string path, string?[] inputs)
    {
        try
        {
            if (inputs.Any(input => !string.IsNullOrEmpty(input) && Path.GetFullPath(input) == Path.GetFullPath(path)))
            {
                throw new InputException($"{option} is '{path}', which is also an input. Choose another name.");
            }

            var leaveNoTrace = File.Exists(path) ? FileOptions.None : FileOptions.DeleteOnClose;
            new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0, leaveNoTrace).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{option} is '{path}', which cannot be written: {error.Message}", error);
        }
    }
}
