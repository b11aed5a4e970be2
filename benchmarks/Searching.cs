namespace Almanac.Benchmarks;

internal static class Searching
{
    /// <summary>Runs a search to its end. If this process ends first, the search rests at its checkpoints.</summary>
    public static async Task<SearchStatus> SearchAsync(this IAlmanacClient client, string dataset, SearchSettings settings)
    {
        var started = await client.StartSearchAsync(dataset, settings with { PauseWhenUnwatched = true });
        return await client.WatchSearchAsync(started.Search.Id).LastAsync();
    }
}
