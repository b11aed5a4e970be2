using System.Diagnostics;
using System.Net;
using System.Text;
using Almanac.Grains.Trials;
using Almanac.Silo.Storage;

namespace Almanac.Product.Tests.Cluster;

public sealed class ServeTests(Postgres postgres) : IClassFixture<Postgres>
{
    [Fact]
    public async Task The_sample_program_searches_a_grid_as_an_external_client()
    {
        using var cluster = new RealCluster(await postgres.NewDatabase());
        cluster.NewCertificate("silo");
        cluster.Shell.Write("waves.csv", Csv.Waves());
        var silo = await cluster.Add($"--api-key {RealCluster.Key} --Almanac:Certificate silo.crt --Almanac:CertificateKey silo.key");
        var configuration = new DirectoryInfo(AppContext.BaseDirectory).Parent.Name;
        var program = Repository.File($"samples/GridSearch/bin/{configuration}/net10.0/Almanac.GridSearch.dll");

        using var sample = new AlmanacProcess(new ProcessStartInfo("dotnet", [program, silo.Gateway, cluster.Shell.File("waves.csv")])
        {
            Environment = { ["ALMANAC_API_KEY"] = RealCluster.Key, ["ALMANAC_TRUST"] = cluster.Shell.File("silo.crt") },
        });

        Assert.Matches(@"\A(\d\.\d{4}  .*\n){7}Next: a at 2024-01-26T00:00:00 is 10\d\.\d\n\z", (await sample.Exit()).Succeeded().Output);
        Assert.Empty(Directory.GetFiles(Path.GetDirectoryName(program), "*orch*"));
    }

    [Fact]
    public async Task Commands_reach_it_by_gateway_or_by_its_home_and_its_metrics_follow()
    {
        using var collector = new HttpListener { Prefixes = { $"http://127.0.0.1:{Ports.Next()}/" } };
        collector.Start();
        using var cluster = new RealCluster("");
        cluster.Shell.Write("waves.csv", Csv.Waves());
        cluster.Shell.Write("appsettings.json", $$"""
            { "Almanac": { "SiloName": "from-file" }, "OTEL_EXPORTER_OTLP_ENDPOINT": "{{collector.Prefixes.Single()}}",
              "OTEL_EXPORTER_OTLP_PROTOCOL": "http/protobuf", "OTEL_METRIC_EXPORT_INTERVAL": 500 }
            """);
        var silo = await cluster.Add();
        using var http = new HttpClient();

        (await cluster.Shell.Run($"forecast waves.csv --horizon 3 --models naive --gateway {silo.Gateway}")).Succeeded();
        const string Endless = "--models lstnet-skip --set hidden=4,5,6 --set epochs=99999 --set patience=99999";
        (await cluster.Shell.Run($"search waves --horizon 3 {Endless} --detach")).Succeeded();

        var metrics =
            await Wait.Until(() => http.GetStringAsync($"{silo.Url}/metrics", Wait.Token), text => text.Contains("queue=\"network\"} 2"));
        Assert.Matches(@"(?m)^almanac_queue_depth\{.*queue=""cpu""\} 0", metrics);
        Assert.Matches(@"(?m)^almanac_trials_total\{.*model=""naive"",outcome=""done""\} 1", metrics);
        Assert.Matches(@"(?m)^almanac_forecast_duration_seconds_count\S* 1", metrics);
        Assert.Matches(@"(?m)^almanac_slots_busy\S* 1", metrics);
        Assert.Matches(@"(?s)from-file.*1 of 1 on cpu.*s-2 has trials waiting\. Every slot", (await cluster.Shell.Run("status")).Output);
        await Wait.Until(Pushed, push => push.StartsWith("/v1/metrics ", StringComparison.Ordinal) && push.Contains("almanac.slots.busy"));

        async Task<string> Pushed()
        {
            var push = await collector.GetContextAsync().WaitAsync(Wait.Limit, Wait.Token);
            using var response = push.Response;
            using var body = new StreamReader(push.Request.InputStream, Encoding.Latin1);
            return $"{push.Request.Url.AbsolutePath} {await body.ReadToEndAsync(Wait.Token)}";
        }
    }

    [Fact]
    public async Task SIGTERM_checkpoints_the_running_trial_and_hands_it_back()
    {
        var database = await postgres.NewDatabase();
        using var cluster = new RealCluster(database);
        var silo = await cluster.Add("--Almanac:CheckpointEvery 01:00:00");
        await using var client = AlmanacClient.ForGateway(silo.Gateway);
        var id = (await client.StartSearchAsync(DataSource.FromText(Csv.Waves()), new(), Settings.Endless(), Wait.Token)).Search.Id;
        await Wait.Until(() => client.GetSearchAsync(id, Wait.Token), search => search.Running.Any(trial => trial.Epochs > 0));

        silo.Process.Send(Signal.Terminate);
        (await silo.Process.Exit()).Succeeded();

        var trial = Records.Parse<TrialRecord>((await Postgres.Query<string>(database, "select body from trials")).Single());
        Assert.Equal((TrialState.Waiting, 0, true), (trial.State, trial.Crashes, trial.Checkpoint is not null));
        Assert.Equal(SiloStatus.Dead, await cluster.StatusOf(silo));
    }

    [Fact]
    public async Task A_trial_that_outgrows_the_trainers_memory_is_restarted_with_its_batches_in_pieces()
    {
        var database = await postgres.NewDatabase();
        using var cluster = new RealCluster(database);

        // The fused kernels keep a batch's memory small by themselves.
        cluster.Shell.Variables["ALMANAC_KERNELS"] = "off";
        await using var client = AlmanacClient.ForGateway((await cluster.Add("--Almanac:TrainerMemory 600")).Gateway);
        var large =
            Settings.Grid("lstnet-skip", "batch=4096", "window=336", "hidden=32", "epochs=2", "epoch-batches=1") with { Stride = 100 };

        var id = (await client.StartSearchAsync(DataSource.FromText(Csv.Waves(rows: 7000)), new(), large, Wait.Token)).Search.Id;
        await client.WatchSearchAsync(id, Wait.Token).LastAsync(Wait.Token);

        var trial = Records.Parse<TrialRecord>((await Postgres.Query<string>(database, "select body from trials")).Single());
        Assert.Equal((TrialState.Done, 0, 1 << (trial.Attempt - 1)), (trial.State, trial.Crashes, trial.Accumulation));
        Assert.InRange(trial.Accumulation, 2, 64);
    }

    [Fact]
    public async Task Without_its_database_a_silo_is_alive_but_not_ready()
    {
        using var cluster = new RealCluster(await postgres.NewDatabase());
        using var http = new HttpClient { BaseAddress = new Uri((await cluster.Add()).Url) };

        await postgres.Stop();
        var during = (await Probe("/healthz"), await Probe("/readyz"));
        await postgres.Start();

        Assert.Equal((HttpStatusCode.OK, HttpStatusCode.ServiceUnavailable), during);
        await Wait.Until(() => Probe("/readyz"), code => code == HttpStatusCode.OK);

        async Task<HttpStatusCode> Probe(string path) => (await http.GetAsync(path, Wait.Token)).StatusCode;
    }
}
