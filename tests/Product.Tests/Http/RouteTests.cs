using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Almanac.Grains;
using Almanac.Grains.Forecasts;
using Almanac.Silo.Http;
using Json.Schema;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace Almanac.Product.Tests.Http;

[Collection(nameof(HttpSilos))]
public class RouteTests(HttpSilos silos)
{
    [Theory]
    [InlineData("POST /v1/datasets/x/searches", "{\"horizon\": 3", "not valid JSON")]
    [InlineData("POST /v1/datasets/x/searches", "", "not valid JSON")]
    [InlineData("POST /v1/datasets/x/searches", "{\"horizon\": 3, \"horizon\": 4}", "not valid JSON")]
    [InlineData("POST /v1/datasets/x/searches", "null", "must not be null")]
    [InlineData("POST /v1/datasets/x/searches", "[]", "$ is not of the kind")]
    [InlineData("POST /v1/datasets/x/searches", "{\"horizon\": null}", "needs the field 'horizon'")]
    [InlineData("POST /v1/datasets/x/searches", "{\"horizon\": 3, \"modls\": []}", "no field 'modls'. The nearest are 'models'")]
    [InlineData("POST /v1/datasets/x/searches", "{\"horizon\": 3, \"sampler\": 2}", "$.sampler is not of the kind")]
    [InlineData("POST /v1/datasets/x/searches", "{\"horizon\": 3, \"models\": [null]}", "$.models[0] must not be null")]
    [InlineData("POST /v1/datasets/x/searches", "{\"horizon\": 3, \"set\": {\"a\": null}}", "$.set.a must not be null")]
    [InlineData("POST /v1/datasets/x/searches", "{\"horizon\": 3, \"budget\": \"soon\"}", "budget")]
    [InlineData("PUT /v1/datasets/x/retraining", "{\"afterRows\": 3}", "needs the field 'settings'")]
    [InlineData("PUT /v1/datasets/x/retraining", "{\"settings\": {\"horizon\": 3}, \"aboveDrift\": \"NaN\"}", "must be a finite number")]
    [InlineData("POST /v1/datasets/x/searches", "{\"horizon\": 3, \"levels\": [1e999]}", "$.levels[0] must be a finite number")]
    [InlineData("POST /v1/datasets/x/searches", "{\"horizon\": 3, \"metric\": \"\\ud800\"}", "not valid JSON")]
    [InlineData("POST /v1/datasets/x/searches", "\ufeff{}", "needs the field 'horizon'")]
    [InlineData("POST /v1/datasets/x/searches", "{\"horizon\": 3, \"fill\": \"linear, zero\"}", "one of previous, linear, zero")]
    [InlineData("POST /v1/datasets/x/champion/pin", "{\"search\": \"s-1\"}", "takes no body. Its keys go in the URL: horizon, search.")]
    [InlineData("GET /v1/datasets/x/forecast", "horizon=3", "takes no body")]
    [InlineData("GET /v1/datasets/x/forecast?horizn=3", null, "no query key 'horizn'. The nearest are 'horizon'")]
    [InlineData("GET /v1/datasets/x/forecast?horizon=3&horizon=4", null, "takes one value")]
    [InlineData("GET /v1/datasets/x/forecast?levels=80,NaN", null, "must be a number")]
    [InlineData("GET /v1/datasets/%20x/forecast", null, "A dataset's name must be")]
    [InlineData("GET /v1/status?x=1", null, "no query key 'x'")]
    [InlineData("GET /v1/datasets?limit=0", null, "from 1 to 100")]
    [InlineData("POST /v1/inspect?fill=0", "y\n1\n", "one of previous, linear, zero")]
    [InlineData("POST /v1/inspect?fileName=../../empty.csv", "", "'empty.csv'")]
    [InlineData("POST /v1/searches", "y\n1\n", "multipart/form-data")]
    public async Task Bad_input_is_a_problem_that_says_what_is_wrong(string request, string? body, string words) =>
        (await Send(request, body)).IsProblem(400, "invalid-input", words);

    [Fact]
    public async Task Wrong_routes_methods_and_parts_are_problems_too()
    {
        var broken = new StringContent("y\n1\n") { Headers = { ContentType = new("multipart/form-data") } };

        (await Send("GET /v1/dataset")).IsProblem(404, "unknown-route");
        (await Send("GET /v1/datasets/nil")).IsProblem(404, "not-found", "no dataset 'nil'");
        (await Send("POST /v1/datasets/nil/champion/pin", "{}")).IsProblem(404, "not-found", "no dataset 'nil'");
        (await Send("PUT /v1/datasets/nil")).IsProblem(405, "wrong-method", "takes DELETE, GET");
        (await Send("POST /v1/datasets", broken)).IsProblem(400, "invalid-input", "not the multipart/form-data");
        (await Send("POST /v1/datasets", Curl.Form(("file", "")))).IsProblem(400, "invalid-input", "no part 'file'");
        (await Send("POST /v1/datasets", Curl.Form(("data", ""), ("data", "")))).IsProblem(400, "invalid-input", "two parts");
        (await Send("POST /v1/searches", Curl.Form(("data", Csv.Waves())))).IsProblem(400, "invalid-input", "no part 'settings'");
    }

    [Fact]
    public async Task A_name_that_holds_other_rows_is_a_conflict() =>
        (await Send($"POST /v1/datasets?name={await silos.Upload(Csv.Waves(30))}", Csv.Waves(40))).IsProblem(409, "conflict", "already");

    [Fact]
    public async Task A_form_as_curl_writes_it_is_read_and_names_its_dataset()
    {
        var name = $"größe {Guid.NewGuid()}";
        var part = $"--b\r\nContent-Disposition: form-data; name=\"data\"; filename=\"{name}.csv\"\r\n\r\n{Csv.Waves(30)}\r\n--b--\r\n";
        var form = new StringContent(part, System.Net.Http.Headers.MediaTypeHeaderValue.Parse("multipart/form-data; boundary=b"));

        var dataset = (await Send("POST /v1/datasets", form)).Json["dataset"];

        Assert.Equal((name, 30), ((string)dataset["name"], (int)dataset["rows"]));
    }

    [Fact]
    public void Every_fault_is_logged_and_no_refusal_is()
    {
        using var log = new FaultLog();
        using var services = new ServiceCollection().AddLogging(logging => logging.AddProvider(log)).BuildServiceProvider();
        Exception[] errors = [new AlmanacException("Disk full."), new IOException(), new InputException(""), new OverloadedException("")];

        var problems = Array.ConvertAll(errors, error => Problems.Describe(error, new DefaultHttpContext { RequestServices = services }));

        Assert.Equal([500, 500, 400, 429], problems.Select(problem => problem.Status));
        Assert.Equal("Disk full.", problems[0].Detail);
        Assert.Equal(errors[..2], log.Faults);
    }

    [Fact]
    public async Task A_body_may_reach_its_limit_but_not_pass_it_and_leaves_no_file()
    {
        var (name, left) = ($"{Guid.NewGuid()}.csv", new List<string>());
        var url = await silos.Serve(new() { UploadLimit = 1 }, async (context, next) =>
        {
            await next(context);
            left.Add(string.Concat(Directory.GetDirectories(Path.GetTempPath(), "almanac-upload-*")
                .Where(folder => File.Exists(Path.Combine(folder, "data", name)))));
        });
        var full = "yyy\n" + string.Concat(Enumerable.Range(1, (1 << 18) - 1).Select(row => $"{100 + row % 7}\n"));
        await using var client = AlmanacClient.ForServer(url);

        var fits = await Curl.Send(url, $"POST /v1/inspect?fileName={name}", full, "Transfer-Encoding: chunked");
        var over = await Curl.Send(url, $"POST /v1/inspect?fileName={name}", full + "1", "Transfer-Encoding: chunked");
        var json = await Curl.Send(url, "POST /v1/datasets/x/searches", full + "1", "Expect: 100-continue");
        var refusal = await Assert.ThrowsAsync<InputException>(
            () => client.UploadAsync(DataSource.FromBytes(new byte[20 << 20], name), null, Wait.Token));

        Assert.Equal((1 << 18) - 1, (int)fits.Json["rows"]);
        over.IsProblem(413, "too-large", "Almanac:UploadLimit");
        json.IsProblem(413, "too-large", "Almanac:JsonLimit");
        Assert.Contains("limit of 1 MB", refusal.Message, StringComparison.Ordinal);
        await Wait.Until(() => left.Count == 4);
        Assert.All(left, Assert.Empty);
        (await Send($"GET /v1/datasets/{name[..^4]}")).IsProblem(404, "not-found");
    }

    [Fact]
    public async Task Overload_is_a_429_that_spares_cached_answers()
    {
        var name = await Searched();
        using var admission = new Admission(Options.Create(new ServingOptions { AtOnce = 1, Waiting = 0 }));
        var url = await silos.Serve(new(), admission: admission);
        var before = await Curl.Send(url, $"GET /v1/datasets/{name}/forecast");
        var slow = new TaskCompletionSource<int>();
        var occupied = admission.Run(() => slow.Task);
        await using var hasty = AlmanacClient.ForServer(url, new() { Patience = TimeSpan.Zero });

        var refused = await Curl.Send(url, $"GET /v1/datasets/{name}/forecast?horizon=2");

        refused.IsProblem(429, "overloaded");
        Assert.Equal("1", refused.Header("Retry-After"));
        Assert.Equal(before.Json.ToString(), (await Curl.Send(url, $"GET /v1/datasets/{name}/forecast")).Json.ToString());
        await Assert.ThrowsAsync<OverloadedException>(() => hasty.PredictAsync(name, new() { Horizon = 2 }, null, Wait.Token));
        slow.SetResult(0);
        await occupied;
    }

    [Fact]
    public async Task Pages_follow_each_other_to_the_end()
    {
        var name = await Searched();
        await silos.Search(name, Settings.Averages(1));
        await Task.WhenAll(Enumerable.Range(0, 101).Select(_ => silos.Upload("y\n1\n2\n3\n4\n5\n")));

        var (first, last) = (await Page(0), await Page(1));

        Assert.Equal((1, null), ((int?)first["nextOffset"], (int?)last["nextOffset"]));
        Assert.Equal(["average", "naive"], new[] { first, last }.Select(page => (string)page["items"].AsArray().Single()["best"]["model"]));
        Assert.Equal(
            (await silos.Grains.Library.Datasets()).Select(dataset => dataset.Name),
            (await silos.Client.ListDatasetsAsync(Wait.Token)).Select(dataset => dataset.Name));

        async Task<JsonNode> Page(int offset) => (await Send($"GET /v1/searches?dataset={name}&limit=1&offset={offset}")).Json;
    }

    [Fact]
    public async Task Real_answers_fit_the_OpenAPI_document_and_wrong_ones_do_not()
    {
        var document = (await Send("GET /openapi/v1.json")).Json;
        var settings = """{"horizon": 2, "models": ["naive", "ar"], "set": {"window": [2]}, "levels": [50, 99.5], "stride": null}""";
        var started = await Send($"POST /v1/searches?name={Guid.NewGuid()}", Curl.Form(("data", Csv.Waves()), ("settings", settings)));
        var (search, name) = ((string)started.Json["search"]["id"], (string)started.Json["search"]["dataset"]);
        var events = await Send($"GET /v1/searches/{search}/events");
        var forecast = (await Send($"GET /v1/datasets/{name}/forecast?history=2")).Json;

        Assert.Equal("text/event-stream", events.MediaType);
        Assert.Matches("""\A(event: status\ndata: \{.*\}\n\n)*event: status\ndata: \{.*"state":"done","setup".*\}\n\n\z""", events.Text);
        Assert.True(Fits("/v1/searches", "post", started.Json));
        var paths = document["paths"].AsObject()
            .Where(path => path.Value["get"]?["responses"]["200"]?["content"]["application/json"] != null)
            .Select(path => path.Key).Where(path => !Regex.IsMatch(path, "{(?!dataset}|search})")).ToList();
        Assert.InRange(paths.Count, 13, 100);
        foreach (var path in paths)
        {
            Assert.True(Fits(path, "get", (await Send($"GET {path.Replace("{dataset}", name).Replace("{search}", search)}")).Json), path);
        }

        Assert.True(Fits("/v1/datasets/{dataset}/forecast", "get", forecast));
        foreach (var field in new[] { "lo99.5", "time", "step" })
        {
            var wrong = forecast.DeepClone();
            Assert.NotNull(wrong["points"][0][field]);
            wrong["points"][0][field] = true;
            Assert.False(Fits("/v1/datasets/{dataset}/forecast", "get", wrong));
        }

        bool Fits(string path, string method, JsonNode answer)
        {
            var schema = document["paths"][path][method]["responses"]["200"]["content"]["application/json"]["schema"].DeepClone();
            schema["$defs"] = document["components"]["schemas"].DeepClone();
            return JsonSchema.FromText(schema.ToJsonString().Replace("#/components/schemas/", "#/$defs/")).Evaluate(answer).IsValid;
        }
    }

    [Fact]
    public async Task A_training_silo_serves_no_API() =>
        (await Curl.Send(await silos.Serve(new() { Roles = "training" }), "GET /v1/status")).IsProblem(404, "unknown-route");

    private Task<Reply> Send(string request, object body = null) => Curl.Send(silos.Url, request, body);

    private async Task<string> Searched() => (await silos.Search(await silos.Upload(Csv.Waves()), Settings.Grid("naive"))).Dataset;

    private sealed class FaultLog : ILoggerProvider, ILogger
    {
        public List<Exception> Faults { get; } = [];

        public ILogger CreateLogger(string categoryName) => this;

        public IDisposable BeginScope<TState>(TState state) => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception exception, Func<TState, Exception, string> _) =>
            Faults.Add(exception);

        public void Dispose()
        {
        }
    }
}
