using Almanac.Grains.Champions;
using Almanac.Grains.Storage;

namespace Almanac.Grains.Searches;

/// <summary>A search's bid for its dataset's title, and the defence that trains the champion on the same rows meanwhile.</summary>
internal sealed class Challenge(IGrainFactory grains, ISearchStore searches)
{
    private bool hasAsked;

    /// <summary>The search that defends the champion, if one is needed.</summary>
    public long? Defence { get; private set; }

    /// <summary>Starts the defence, and keeps it from pausing for want of a watcher.</summary>
    public async Task Tend(SearchRecord search)
    {
        if (!hasAsked)
        {
            (Defence, hasAsked) = (await grains.Coordinator(search.Dataset).Defence(search), true);
        }

        try
        {
            await (Defence is { } number ? grains.Search(number).Follow() : Task.CompletedTask);
        }
        catch (NotFoundException)
        {
            // Someone deleted it. The challenge will start another.
            Defence = null;
        }
    }

    /// <summary>Null while the ruling waits for the defence.</summary>
    public async Task<Ruling?> Make(SearchRecord search)
    {
        var ruling = search is { Challenger: null, Withdrawn: false }
            ? await grains.Coordinator(search.Dataset).Challenge(search)
            : new Ruling();
        if (ruling.Awaited is null)
        {
            return ruling;
        }

        (Defence, hasAsked) = (ruling.Awaited, true);
        return null;
    }

    /// <summary>Defences are found in the store, since one that an earlier activation started would otherwise rest for ever.</summary>
    public async Task Close(SearchRecord search)
    {
        foreach (var unneeded in await searches.ListDefences(search.Number, unfinishedOnly: true))
        {
            await grains.Search(unneeded).Cancel();
        }
    }
}
