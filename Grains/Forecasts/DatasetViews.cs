using System.Collections.Concurrent;
using Almanac.Grains.Champions;
using Almanac.Grains.Datasets;
using Almanac.Grains.Live;
using Almanac.Grains.Storage;
using Almanac.Series;

namespace Almanac.Grains.Forecasts;

/// <summary>A dataset and its champions at one moment.</summary>
/// <param name="earlier">Lends the groups' positions, so that an append does not have them all read again.</param>
internal sealed class DatasetView(IGrainFactory grains, DatasetRecord dataset, Routes routes, DatasetView? earlier)
{
    private readonly ConcurrentDictionary<ServedKey, bool> logged = [];

    private readonly Cached<Dictionary<string, int>> positions =
        earlier?.Dataset.Upload == dataset.Upload && earlier.Dataset.Groups == dataset.Groups
            ? earlier.positions
            : Positions(grains, dataset);

    public DatasetRecord Dataset { get; } = dataset;

    public Routes Routes => routes;

    /// <summary>True once for each forecast from these rows, so that many queries make few entries in the log.</summary>
    public bool IsNews(ServedKey forecast) => logged.TryAdd(forecast, true);

    /// <summary>The positions of the groups with these ids, or of all if none is given.</summary>
    /// <exception cref="NotFoundException">An id is unknown.</exception>
    public async Task<List<int>> Groups(IReadOnlyList<string> ids)
    {
        if (ids.Count == 0)
        {
            return [.. Enumerable.Range(0, Dataset.Groups)];
        }

        var known = await positions.Get();
        return [.. ids.Distinct().Select(id =>
            known.TryGetValue(id, out var position) ? position : throw new NotFoundException(Names.Unknown("group", id, known.Keys)))];
    }

    /// <summary>Groups are only ever added, so later ones are simply left off.</summary>
    private static Cached<Dictionary<string, int>> Positions(IGrainFactory grains, DatasetRecord dataset) => new(async () =>
        (await grains.Dataset(dataset.Name).Groups()).Take(dataset.Groups)
            .Index().Where(group => group.Item is not null).ToDictionary(group => group.Item!, group => group.Index));
}

/// <summary>
/// A silo's copies of datasets and routes. Each query gets a view that was checked against its grains' versions after the query
/// came, so it holds whatever was acknowledged before. Queries that come during a check share the next one, which keeps those
/// grains to one call a silo at a time, however many queries there are.
/// </summary>
internal sealed class DatasetViews(IGrainFactory grains)
{
    private readonly ConcurrentDictionary<string, Checker> checkers = [];

    /// <exception cref="NotFoundException">There is no such dataset.</exception>
    public Task<DatasetView> Current(string dataset) => checkers.GetOrAdd(dataset, static (name, views) => new(views, name), this).Join();

    private async Task<DatasetView> Check(string name, DatasetView? known)
    {
        try
        {
            var (stamp, version) = (grains.Dataset(name).Stamp(), grains.Coordinator(name).RouteVersion());
            await Task.WhenAll(stamp, version);
            var dataset = known is not null && known.Dataset.Stamp == await stamp ? known.Dataset : await grains.RequireDataset(name);
            var routes = known?.Dataset.Upload == dataset.Upload && known.Routes.Version == await version
                ? known.Routes
                : await grains.Coordinator(name).Routes();
            return ReferenceEquals(dataset, known?.Dataset) && ReferenceEquals(routes, known.Routes)
                ? known
                : new(grains, dataset, routes, known);
        }
        catch (InputException)
        {
            checkers.TryRemove(name, out _);
            throw;
        }
    }

    private sealed class Checker(DatasetViews views, string name)
    {
        private readonly Lock gate = new();
        private TaskCompletionSource<DatasetView>? next;
        private DatasetView? known;
        private bool running;

        public Task<DatasetView> Join()
        {
            lock (gate)
            {
                var joined = next ??= new(TaskCreationOptions.RunContinuationsAsynchronously);
                if (!running)
                {
                    running = true;
                    _ = Task.Run(CheckWhileWanted);
                }

                return joined.Task;
            }
        }

        private async Task CheckWhileWanted()
        {
            while (Take() is { } wanted)
            {
                try
                {
                    wanted.SetResult(known = await views.Check(name, known));
                }
                catch (Exception error)
                {
                    wanted.SetException(error);
                }
            }
        }

        private TaskCompletionSource<DatasetView>? Take()
        {
            lock (gate)
            {
                (var wanted, next, running) = (next, null, next is not null);
                return wanted;
            }
        }
    }
}
