using System.IO.Compression;

namespace Almanac.Product.Tests.Compatibility;

public sealed class StoreTests(Postgres postgres) : IClassFixture<Postgres>
{
    private const string Home = "home.zip", Dump = "cluster.dump";

    public static MatrixTheoryData<string, string> Kept => new(Release.All.Select(release => release.Version), [Home, Dump]);

    [Theory]
    [MemberData(nameof(Kept))]
    public async Task A_store_answers_as_it_did_and_its_work_goes_on(string version, string store)
    {
        var (release, database) = (new Release(version), await Database(store));
        using var cluster = new RealCluster(database);
        await (store == Home
            ? ZipFile.ExtractToDirectoryAsync(release.File(Home), cluster.Shell.Home.Path, Wait.Token)
            : Postgres.Restore(database, release.File(Dump)));
        await using var client = AlmanacClient.ForServer((await cluster.Add()).Url);

        release.AssertAnswered(AnswersOf(store), await StoreStory.Answers(client));

        await AssertScoresWhatItServed(client);
        await AssertResumesFromItsCheckpoint(client);
    }

    [Theory]
    [InlineData(Home)]
    [InlineData(Dump)]
    public async Task This_version_has_left_a_store(string store)
    {
        var (release, isKept) = (Release.Current, Release.Current.Has(store));
        if (!isKept)
        {
            var database = await Database(store);
            using var cluster = new RealCluster(database);
            var silo = await cluster.Add("--Almanac:SiloName fixture");
            await using var client = AlmanacClient.ForServer(silo.Url);
            await StoreStory.Play(client);
            release.Record(AnswersOf(store), await StoreStory.Answers(client));
            silo.Process.Send(Signal.Terminate);
            (await silo.Process.Exit()).Succeeded();
            await (store == Home
                ? ZipFile.CreateFromDirectoryAsync(cluster.Shell.Home.Path, release.NewFile(Home), Wait.Token)
                : Postgres.Dump(database, release.NewFile(Dump)));
        }

        Assert.True(isKept, $"There was no {store}. Commit what is now in {release.Folder}.");
    }

    private static string AnswersOf(string store) => Path.ChangeExtension(store, "json");

    private static async Task AssertScoresWhatItServed(IAlmanacClient client)
    {
        var before = (await client.GetLiveScoresAsync(StoreStory.Load, Wait.Token)).Models.Single().Errors.Values;
        await client.AppendAsync(StoreStory.Load, StoreStory.NextDay, null, Wait.Token);
        await Wait.Until(() => client.GetLiveScoresAsync(StoreStory.Load, Wait.Token), live => live.Models[0].Errors.Values == 2 * before);
    }

    private static async Task AssertResumesFromItsCheckpoint(IAlmanacClient client)
    {
        var id = (await client.ListSearchesAsync(cancellationToken: Wait.Token)).Single(search => !search.HasEnded).Id;
        var reached = (await client.GetTrialSummaryAsync(id, Wait.Token)).Curves.Single().Epochs[^1].Epoch;

        var moved = await client.WatchSearchAsync(id, Wait.Token).SelectMany(search => search.Running)
            .FirstAsync(trial => trial.Epochs != reached, Wait.Token).AsTask().WaitAsync(Wait.Limit, Wait.Token);

        Assert.Equal((2, true), (moved.Attempts, moved.Epochs > reached));
    }

    private async Task<string> Database(string store) => store == Dump ? await postgres.NewDatabase() : "";
}
