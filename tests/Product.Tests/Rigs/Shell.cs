using System.Diagnostics;
using Almanac.Silo.Home;

namespace Almanac.Product.Tests.Rigs;

/// <summary>A user's folder with a home of its own, in which commands are typed.</summary>
internal sealed class Shell : IDisposable
{
    private readonly ScratchFolder folder = new();

    public HomeFolder Home => new(folder.File("home"));

    public Dictionary<string, string> Variables { get; } = [];

    public string File(string name) => folder.File(name);

    public void Write(string name, string text) => folder.Write(name, text);

    /// <param name="line">Split at spaces.</param>
    /// <param name="more">Arguments that may hold spaces.</param>
    public AlmanacProcess Start(string line, params string[] more) =>
        Start(Silo.AlmanacExecutable.StartInfo([.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. more]));

    public AlmanacProcess Start(ProcessStartInfo start)
    {
        start.WorkingDirectory = folder.Path;
        start.Environment["ALMANAC_HOME"] = Home.Path;
        foreach (var (name, value) in Variables)
        {
            start.Environment[name] = value;
        }

        return new AlmanacProcess(start);
    }

    public async Task<Exit> Run(string line, params string[] more)
    {
        using var process = Start(line, more);
        return await process.Exit();
    }

    public void Dispose() => folder.Dispose();
}
