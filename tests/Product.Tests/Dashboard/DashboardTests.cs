using System.Text;
using Microsoft.Playwright;

namespace Almanac.Product.Tests.Dashboard;

/// <summary>One real server with a key, in a real browser.</summary>
public sealed class DashboardTests(DashboardTests.Served served, Chromium chromium)
    : IClassFixture<DashboardTests.Served>, IClassFixture<Chromium>
{
    /// <summary>Each would run a script, or end the report's facts, if it were taken for markup.</summary>
    private const string HostileDataset = "<img src=x onerror=alert(1)>/?#%", HostileColumn = "</script><img src=x onerror=alert(2)><!--";

    [Fact]
    public async Task A_file_is_uploaded_and_searched_and_its_forecast_is_drawn_with_every_name_as_text()
    {
        var tab = await SignedIn();
        var page = tab.Page;

        await tab.Role(AriaRole.Button, "Choose a file").EvaluateAsync(
            """
            (target, text) => {
              const dataTransfer = new DataTransfer();
              dataTransfer.items.add(new File([text], "days.csv"));
              target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
            }
            """,
            Days(HostileColumn));
        Assert.Equal(["time", HostileColumn], await tab.Column("Columns", 1));
        await page.GetByLabel("Name", new() { Exact = true }).FillAsync(HostileDataset);
        await tab.Press("Save dataset");
        await tab.Role(AriaRole.Heading, HostileDataset).WaitForAsync();
        await page.GetByText("It repeats every 24 rows.").WaitForAsync();

        await page.GetByLabel("Steps ahead").FillAsync("3");
        await page.GetByText("Choose models and parameters").ClickAsync();
        await tab.Role(AriaRole.Checkbox, "naive").CheckAsync();
        await tab.Role(AriaRole.Checkbox, "seasonal-naive").CheckAsync();
        await tab.Press("Start search");
        await tab.Role(AriaRole.Region, "Progress").GetByText("done", new() { Exact = true }).WaitForAsync();
        await tab.Role(AriaRole.Link, "See the forecast").ClickAsync();

        await tab.SeeForecastIn($"The forecast of {HostileColumn}, after its history");
        await tab.SeeForecastIn("Test forecasts over the truth");
        await page.GetByText("The numbers").ClickAsync();
        Assert.Equal(["100.0", "101.0", "102.0"], await tab.Column("The forecast's numbers", 3));
        await tab.Role(AriaRole.Rowheader, HostileColumn).WaitForAsync();

        // The address alone brings a page back, with its choices.
        await page.GoBackAsync();
        await tab.Press("Model");
        await page.Locator("th[aria-sort=ascending]", new() { HasText = "Model" }).WaitForAsync();
        await page.ReloadAsync();
        Assert.Equal("naive", (await tab.Column("Trials", 2))[0]);
        Assert.Equal(0, await page.Locator("main img").CountAsync());
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task Champions_are_pinned_rolled_back_and_exported_rows_appended_and_a_dataset_deleted_once_confirmed()
    {
        await using var client = AlmanacClient.ForServer(served.Url, new() { ApiKey = RealCluster.Key });
        await client.UploadAsync(DataSource.FromText(Days("y")), new() { Name = "kept" }, Wait.Token);
        var (first, second) = (await Search("naive"), await Search("seasonal-naive"));
        var tab = await SignedIn("#/datasets/kept");

        await tab.Press("Pin");
        await tab.Role(AriaRole.Button, "Unpin").WaitForAsync();
        Assert.Equal((second, true), await Champion());
        await tab.Press("Unpin");
        await tab.Role(AriaRole.Button, "Pin").WaitForAsync();
        await tab.Press("Roll back");
        await tab.Page.GetByRole(AriaRole.Dialog).GetByText("Roll back", new() { Exact = true }).ClickAsync();
        await tab.Role(AriaRole.Link, "naive").WaitForAsync();
        Assert.Equal((first, false), await Champion());

        var download = await tab.Page.RunAndWaitForDownloadAsync(() => tab.Press("Export"));
        using var exported = new MemoryStream();
        await client.ExportModelAsync("kept", exported, null, Wait.Token);
        Assert.Equal(exported.ToArray(), await File.ReadAllBytesAsync(await download.PathAsync(), Wait.Token));

        await Choose(tab, "Append rows", Days("y", days: 21));
        await tab.Page.GetByText("The dataset now has 504 rows, as version 2.").WaitForAsync();
        await tab.Press("Close");
        await tab.Page.GetByText("504 rows · 1 target").WaitForAsync();

        await tab.Press("Delete");
        await tab.Press("Keep it");
        Assert.Equal(504, (await client.GetDatasetAsync("kept", Wait.Token)).Rows);
        await tab.Press("Delete");
        await tab.Press("Delete dataset");
        await tab.Role(AriaRole.Heading, "Datasets").WaitForAsync();
        await tab.Role(AriaRole.Link, "Cluster").ClickAsync();
        Assert.Equal(["serving, training"], await tab.Column("Silos and their slots", 3));
        Assert.Empty(tab.Faults);

        await tab.Page.GotoAsync($"{served.Url}/#/datasets/kept");
        var sentence = await tab.Page.GetByRole(AriaRole.Alert).TextContentAsync();
        Assert.StartsWith("There is no dataset 'kept'.", sentence, StringComparison.Ordinal);

        async Task<string> Search(string model)
        {
            var id = (await client.StartSearchAsync("kept", Settings.Grid(model), Wait.Token)).Search.Id;
            return (await client.WatchSearchAsync(id, Wait.Token).LastAsync(Wait.Token)).Id;
        }

        async Task<(string, bool)> Champion() =>
            (await client.ListChampionsAsync("kept", Wait.Token)).Select(champion => (champion.Model.Search, champion.Pinned)).Single();
    }

    [Fact]
    public async Task A_future_file_gives_a_forecast_in_enough_digits_and_looking_at_it_serves_nothing()
    {
        await using var client = AlmanacClient.ForServer(served.Url, new() { ApiKey = RealCluster.Key });
        var random = new Random(1);
        var rows = Csv.Hourly("y,price", 300, _ => random.Next(10) is var price ? $"{100_000 + 0.5 * price},{price}" : "");
        await client.UploadAsync(DataSource.FromText(rows), new() { Name = "priced", Read = new() { Known = ["price"] } }, Wait.Token);
        var search = await client.StartSearchAsync("priced", Settings.Grid("lridge", "window=2", "lambda=0.001"), Wait.Token);
        await client.WatchSearchAsync(search.Search.Id, Wait.Token).LastAsync(Wait.Token);
        var tab = await SignedIn("#/datasets/priced/model");

        await tab.Page.GetByText("has too few coming rows").WaitForAsync();
        await Choose(tab, "Choose a future file", Csv.Hourly("price", 3, row => $"{3 * (row - 300)}", first: 300));

        await tab.Page.GetByText("The numbers").ClickAsync();
        Assert.Equal(["100,000.0", "100,001.5", "100,003.0"], await tab.Column("The forecast's numbers", 3));
        await client.AppendAsync("priced", DataSource.FromText(Csv.Hourly("y,price", 3, _ => "100000,0", first: 300)), null, Wait.Token);
        Assert.Empty((await client.GetLiveScoresAsync("priced", Wait.Token)).Models);
    }

    [Fact]
    public async Task A_page_that_was_left_neither_asks_its_question_nor_takes_the_user_back()
    {
        await using var client = AlmanacClient.ForServer(served.Url, new() { ApiKey = RealCluster.Key });
        await client.UploadAsync(DataSource.FromText(Days("y")), new() { Name = "left" }, Wait.Token);
        var (tab, held) = (await SignedIn("#/datasets/left"), new TaskCompletionSource<IRoute>());

        await tab.Press("Delete");
        await tab.Page.GotoAsync($"{served.Url}/#/");
        await tab.Page.GetByRole(AriaRole.Dialog).WaitForAsync(new() { State = WaitForSelectorState.Detached });
        await Choose(tab, "Choose a file", "");
        await tab.Page.GetByText("'days.csv' is empty.").WaitForAsync();
        Assert.False(await tab.Page.GetByText("Save dataset").IsVisibleAsync());

        await Choose(tab, "Choose a file", Days("y"));
        await tab.Page.GetByLabel("Name", new() { Exact = true }).FillAsync("slow");
        await tab.Page.RouteAsync(url => url.EndsWith("name=slow", StringComparison.Ordinal), held.SetResult);
        var saving = await tab.Role(AriaRole.Button, "Save dataset").ElementHandleAsync();
        await saving.ClickAsync();
        await tab.Role(AriaRole.Link, "Cluster").ClickAsync();
        await tab.Role(AriaRole.Heading, "Cluster").WaitForAsync();
        await (await held.Task).ContinueAsync();

        await tab.Page.WaitForFunctionAsync("button => !button.ariaDisabled", saving);
        Assert.Equal("#/cluster", await tab.Page.EvaluateAsync<string>("location.hash"));
        Assert.Equal(480, (await client.GetDatasetAsync("slow", Wait.Token)).Rows);
    }

    [Fact]
    public async Task A_slot_shows_only_its_newest_answer_and_is_drawn_again_only_for_news()
    {
        var tab = await SignedIn();

        var drawn = await tab.Page.EvaluateAsync<string[]>(
            """
            async () => {
              const [place, late, drawn] = [(await import("/dashboard/dom.js")).slot(), Promise.withResolvers(), []];
              const follow = (asked) => place.follow(asked, (answer) => void drawn.push(answer));
              const overtaken = follow(late.promise);
              await follow(Promise.resolve("new"));
              late.resolve("old");
              await overtaken;
              await follow(Promise.resolve("new"));
              await follow(Promise.reject(new Error("failed")));
              drawn.push(place.textContent);
              await follow(Promise.resolve("new"));
              return drawn;
            }
            """);

        Assert.Equal(["new", "failed", "new"], drawn);
    }

    [Fact]
    public async Task Only_the_key_signs_in_and_a_session_that_has_ended_leads_back_to_signing_in()
    {
        var tab = await chromium.NewTab();
        await tab.Page.GotoAsync($"{served.Url}/#/cluster");

        await SignIn(tab, "a guess");
        Assert.Equal("That is not the API key.", await tab.Page.GetByRole(AriaRole.Alert).TextContentAsync());
        await SignIn(tab, RealCluster.Key);
        await tab.Role(AriaRole.Heading, "Cluster").WaitForAsync();

        await tab.Page.Context.ClearCookiesAsync();
        await SignIn(tab, RealCluster.Key);
        await tab.Press("Sign out");
        await tab.Role(AriaRole.Heading, "Sign in").WaitForAsync();
        Assert.Empty(await tab.Page.Context.CookiesAsync());
    }

    [Fact]
    public async Task A_report_made_through_a_server_opens_from_its_file_with_no_network_and_every_name_as_text()
    {
        var (tab, requests) = (await chromium.NewTab(offline: true), new List<string>());
        using var shell = new Shell();
        shell.Write("days.csv", Days(HostileColumn));
        var command = $"forecast days.csv --horizon 3 --models naive,seasonal-naive --server {served.Url} --api-key {RealCluster.Key}";
        (await shell.Run($"{command} --report days.html", "--name", $"{HostileDataset} too")).Succeeded();
        tab.Page.Request += (_, request) => requests.Add(request.Url.Split(':')[0]);

        await tab.Page.GotoAsync(new Uri(shell.File("days.html")).AbsoluteUri);

        await tab.SeeForecastIn($"The forecast of {HostileColumn}, after its history");
        await tab.SeeForecastIn("Test forecasts over the truth");
        Assert.Equal($"Forecast of {HostileDataset} too", await tab.Page.TitleAsync());
        Assert.Equal(["time", HostileColumn], await tab.Column("Columns", 1));
        Assert.Equal("naive", (await tab.Column("Trials", 2))[^1]);
        Assert.Equal(["file"], requests.Where(scheme => scheme != "data"));
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task Explain_gives_the_model_pages_facts_in_the_terminal()
    {
        using var shell = new Shell();
        shell.Write("told.csv", Days("y"));
        var server = $"--server {served.Url} --api-key {RealCluster.Key}";
        (await shell.Run($"forecast told.csv --horizon 3 --models naive,seasonal-naive {server}")).Succeeded();

        var text = (await shell.Run($"explain told --series y {server}")).Succeeded().Output;

        // The same hours of yesterday are all that it reads, and they are exact.
        Assert.Matches(@"\Aseasonal-naive period=24, of search s-\d+\nValidation mase 0, test 0\.", text);
        Assert.Equal(["y", "lags 21 to 23"], text.Split('\n').Where(line => line.Contains('█')).Select(line => line.Split("  ")[0]));
        Assert.Contains("interval held 100%.", text, StringComparison.Ordinal);
        Assert.Contains("How much the error on y rises", text, StringComparison.Ordinal);
        Assert.Matches(@"Test error by step\n.*\n +1 +0 +0 *\n", text);
    }

    [Theory]
    [InlineData("nowhere/days.html", "cannot be written")]
    [InlineData("days.pdf", "ends in .html")]
    public async Task A_report_that_cannot_be_written_is_refused_before_the_search(string path, string reason)
    {
        using var shell = new Shell();
        shell.Write("days.csv", Days("y"));

        var exit = await shell.Run($"forecast days.csv --horizon 3 --models naive --report {path}");

        Assert.Equal((2, ""), (exit.Code, exit.Output));
        Assert.Contains(reason, exit.Errors, StringComparison.Ordinal);
    }

    /// <summary>Days that are all alike: 100 at midnight, and one more each hour.</summary>
    private static string Days(string column, int days = 20) => Csv.Hourly(column, 24 * days, row => $"{100 + row % 24}");

    private static async Task SignIn(Tab tab, string key)
    {
        await tab.Page.GetByLabel("API key").FillAsync(key);
        await tab.Page.Keyboard.PressAsync("Enter");
    }

    private static async Task Choose(Tab tab, string button, string csv) =>
        await (await tab.Page.RunAndWaitForFileChooserAsync(() => tab.Press(button)))
            .SetFilesAsync(new FilePayload { Name = "days.csv", MimeType = "text/csv", Buffer = Encoding.UTF8.GetBytes(csv) });

    private async Task<Tab> SignedIn(string place = "")
    {
        var tab = await chromium.NewTab();
        await tab.Page.GotoAsync($"{served.Url}/{place}");
        await SignIn(tab, RealCluster.Key);
        return tab;
    }

    public sealed class Served : IAsyncLifetime
    {
        private readonly RealCluster cluster = new("");

        public string Url { get; private set; }

        public async ValueTask InitializeAsync() =>
            Url = (await cluster.Add($"--api-key {RealCluster.Key} --Almanac:GatewayPort=0")).Url;

        public ValueTask DisposeAsync()
        {
            cluster.Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
