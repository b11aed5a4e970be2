using Almanac.Client;
using Almanac.Series;
using Almanac.Silo.Home;
using Almanac.Silo.Hosting;

namespace Almanac.Benchmarks;

/// <summary>Where a long benchmark keeps each finished result as a file, so that running it again goes on where it stopped.</summary>
internal sealed class ResultFolder(string path)
{
    private readonly string folder = Directory.CreateDirectory(path).FullName;

    /// <summary>A client whose datasets and searches are kept beside the results.</summary>
    public IAlmanacClient Connect() =>
        new OrleansAlmanacClient(new HomeLink(new HomeFolder(Path.Combine(folder, "home")), new AlmanacOptions()));

    /// <summary>The result of this name, measured now unless it is kept already.</summary>
    public async Task<T> Keep<T>(string name, Func<Task<T>> measure)
    {
        var file = Path.Combine(folder, $"{name}.json");
        if (!File.Exists(file))
        {
            // Moved into place, so that an interrupted run leaves no half of a result.
            await File.WriteAllTextAsync($"{file}.new", AlmanacJson.Write(await measure()));
            File.Move($"{file}.new", file);
        }

        return AlmanacJson.Read<T>(await File.ReadAllTextAsync(file));
    }
}
