using Almanac.Grains;

namespace Almanac.Product.Tests.Cluster;

public sealed class FailoverTests(Postgres postgres) : IClassFixture<Postgres>
{
    private const int FirstRows = 100, Appends = 30;

    [Fact]
    public async Task The_scheduler_leaves_a_training_silo_once_a_serving_one_is_up()
    {
        using var cluster = new RealCluster(await postgres.NewDatabase());
        var training = await cluster.Add("--Almanac:Roles training");
        await Wait.Until(() => cluster.SiloOf(grains => grains.Scheduler), silo => silo == training);

        var serving = await cluster.Add();

        await Wait.Until(() => cluster.SiloOf(grains => grains.Scheduler), silo => silo == serving);
    }

    /// <summary>The rows have no times and count up, so one that is lost or added twice shows.</summary>
    [Fact]
    public async Task Killing_one_of_two_serving_silos_loses_no_query_and_no_acknowledged_append()
    {
        using var cluster = new RealCluster(await postgres.NewDatabase());
        await Task.WhenAll(cluster.Launch().Ready(), cluster.Launch().Ready());
        await using var overOrleans = AlmanacClient.ForGateway(cluster.Gateways);
        await Wait.Until(() => overOrleans.GetStatusAsync(Wait.Token), status => status.Silos.Count == 2);
        var rows = DataSource.FromText($"y\n{string.Join('\n', Enumerable.Range(0, FirstRows))}");
        var options = new UploadOptions { Read = new() { Targets = ["y"] } };
        var started = await overOrleans.StartSearchAsync(rows, options, Settings.Grid("naive"), Wait.Token);
        await overOrleans.WatchSearchAsync(started.Search.Id, Wait.Token).LastAsync(Wait.Token);

        // The worst one to lose: it holds the dataset, and the HTTP client is speaking to it.
        var victim = await cluster.SiloOf(grains => grains.Dataset("data"));
        await using var overHttp = AlmanacClient.ForServer($"{victim.Url},{cluster.Silos.Single(silo => silo != victim).Url}");
        var (acknowledged, last) = (FirstRows - 1, FirstRows + Appends - 1);
        Task[] steady = [Task.Run(Append, Wait.Token), .. new[] { overHttp, overHttp, overOrleans }.Select(Query)];
        await Task.WhenAll(steady).WaitAsync(Wait.Limit, Wait.Token);

        var history = (await overHttp.PredictAsync("data", new() { History = 1000 }, null, Wait.Token)).History;
        Assert.True(victim.Process.HasExited);
        Assert.Equal(Enumerable.Range(0, last + 1), history.Select(point => (int)point.Value));

        async Task Append()
        {
            for (var row = FirstRows; row <= last; row++)
            {
                var appending = overHttp.AppendAsync("data", DataSource.FromText($"y\n{row}\n"), null, Wait.Token);
                if (row == FirstRows + Appends / 2)
                {
                    victim.Process.Send(Signal.Kill);
                }

                await appending;
                Volatile.Write(ref acknowledged, row);
            }
        }

        async Task Query(IAlmanacClient client)
        {
            for (var known = 0; known < last;)
            {
                known = Volatile.Read(ref acknowledged);
                Assert.InRange((await client.PredictAsync("data", null, null, Wait.Token)).Points[0].Value, known, last);
            }
        }
    }

    /// <summary>Each grain's calls keep to one gateway, so many names are sure to use both.</summary>
    [Fact]
    public async Task A_client_turns_from_a_gateway_that_hangs_to_the_other()
    {
        using var cluster = new RealCluster(await postgres.NewDatabase());
        await Task.WhenAll(cluster.Launch().Ready(), cluster.Launch().Ready());
        await using var client = AlmanacClient.ForGateway(cluster.Gateways);
        await Wait.Until(() => client.GetStatusAsync(Wait.Token), status => status.Silos.Count == 2);
        await AskForAbsentDatasets();

        cluster.Silos[0].Process.Send(Signal.Stop);

        await AskForAbsentDatasets();

        Task AskForAbsentDatasets() => Task.WhenAll(Enumerable.Range(0, 16)
            .Select(number => Assert.ThrowsAsync<NotFoundException>(() => client.GetDatasetAsync($"absent-{number}", Wait.Token))));
    }
}
