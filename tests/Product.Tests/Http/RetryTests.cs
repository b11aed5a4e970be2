using Microsoft.AspNetCore.Http;

namespace Almanac.Product.Tests.Http;

[Collection(nameof(HttpSilos))]
public class RetryTests(HttpSilos silos)
{
    private int lost;

    [Fact]
    public async Task Changes_whose_answers_are_lost_apply_once()
    {
        var name = await silos.Upload("y\n" + string.Join('\n', Enumerable.Range(0, 100).Select(row => row % 7)));
        await using var client = await LosingFirstAnswers();

        var appended = await client.AppendAsync(name, DataSource.FromText("y\n2\n"), null, Wait.Token);
        var search = (await client.StartSearchAsync(name, Settings.Grid("naive"), Wait.Token)).Search.Id;
        await client.WatchSearchAsync(search, Wait.Token).LastAsync(Wait.Token);
        using var file = new MemoryStream();
        await client.ExportModelAsync(name, file, null, Wait.Token);
        var second = await client.ImportModelAsync(name, new MemoryStream(file.ToArray()), Wait.Token);
        var third = await client.ImportModelAsync(name, new MemoryStream(file.ToArray()), Wait.Token);
        var restored = await client.RollBackAsync(name, null, Wait.Token);
        await client.DeleteSearchAsync(third.Model.Search, Wait.Token);

        Assert.Equal((6, 101), (lost, appended.Dataset.Rows));
        Assert.Equal(second.Model.Search, restored.Model.Search);
        Assert.Equal([second.Model.Search, search], (await client.ListSearchesAsync(name, 0, 9, Wait.Token)).Select(found => found.Id));
    }

    [Fact]
    public async Task A_repeated_deletion_spares_a_new_dataset_of_the_same_name()
    {
        var name = await silos.Upload(Csv.Waves(30));
        await using var client = await LosingFirstAnswers(
            meanwhile: () => silos.Client.UploadAsync(DataSource.FromText(Csv.Waves(40)), new() { Name = name }, Wait.Token));

        await client.DeleteDatasetAsync(name, Wait.Token);

        Assert.Equal((1, 40), (lost, (await client.GetDatasetAsync(name, Wait.Token)).Rows));
    }

    [Fact]
    public async Task A_dead_server_and_a_proxys_passing_errors_are_waited_out_but_not_its_others()
    {
        var statuses = new Queue<int>([429, 502, 503, 504, 200, 500]);
        var url = await silos.Serve(new(), (context, next) =>
            (context.Response.StatusCode = statuses.Dequeue()) == 200 ? next(context) : Task.CompletedTask);
        await using var client =
            AlmanacClient.ForServer($"http://127.0.0.1:{Ports.Next()}, {url}/", new() { Patience = Timeout.InfiniteTimeSpan });

        Assert.NotEmpty(await client.ListModelsAsync(Wait.Token));
        Assert.Contains("answered 500", (await Assert.ThrowsAsync<AlmanacException>(() => client.ListModelsAsync(Wait.Token))).Message);
    }

    [Fact]
    public async Task Retries_end_with_the_callers_patience_or_its_token()
    {
        using var cancelling = new CancellationTokenSource();
        var url = await silos.Serve(new(), async (context, _) =>
        {
            await cancelling.CancelAsync();
            context.Abort();
        });
        await using var patient = AlmanacClient.ForServer(url);
        await using var hasty = AlmanacClient.ForServer(url, new() { Patience = TimeSpan.Zero });

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => patient.GetStatusAsync(cancelling.Token));
        await Assert.ThrowsAsync<UnavailableException>(() => hasty.GetStatusAsync(Wait.Token));
        Assert.Throws<InputException>(() => AlmanacClient.ForServer("localhost:5000"));
    }

    [Fact]
    public async Task A_watch_connects_again_when_its_stream_breaks()
    {
        var search = (await silos.Client.StartSearchAsync(await silos.Upload(Csv.Waves()), Settings.Endless(), Wait.Token)).Search.Id;
        var streams = new List<HttpContext>();
        await using var client = AlmanacClient.ForServer(await silos.Serve(new(), (context, next) =>
        {
            streams.Add(context);
            return next(context);
        }));
        await using var watch = client.WatchSearchAsync(search, Wait.Token).GetAsyncEnumerator(Wait.Token);
        await watch.MoveNextAsync();

        streams[0].Abort();
        await silos.Client.CancelSearchAsync(search, Wait.Token);

        while (await watch.MoveNextAsync() && !watch.Current.HasEnded)
        {
            // Events from before the break may still have been on their way.
        }

        Assert.Equal((2, SearchState.Cancelled), (streams.Count, watch.Current.State));
    }

    /// <summary>The server does what each change asks, but the connection breaks on every other one before it can say so.</summary>
    private async Task<IAlmanacClient> LosingFirstAnswers(Func<Task> meanwhile = null)
    {
        var changes = 0;
        return AlmanacClient.ForServer(await silos.Serve(new(), async (context, next) =>
        {
            if (HttpMethods.IsGet(context.Request.Method) || ++changes % 2 == 0)
            {
                await next(context);
                return;
            }

            context.Response.Body = Stream.Null;
            await next(context);
            await (meanwhile?.Invoke() ?? Task.CompletedTask);
            lost += context.Response.StatusCode < 300 ? 1 : 0;
            context.Abort();
        }));
    }
}
