namespace Almanac.Product.Tests.Sdk;

[Collection(nameof(TrainingSilos))]
public class DatasetTests(TrainingSilos silos)
{
    private static readonly SearchSettings Naive = Settings.Grid("naive");

    private IAlmanacClient Client => silos.Client;

    [Fact]
    public async Task Uploading_again_changes_nothing_and_other_rows_need_leave_to_replace()
    {
        var options = new UploadOptions { Name = await silos.Upload(Csv.Waves()) };
        await silos.Search(options.Name, Naive);
        var other = DataSource.FromText(Csv.Waves(rows: 300));

        var again = await Client.UploadAsync(DataSource.FromText(Csv.Waves()), options, Wait.Token);
        var refusal = await Assert.ThrowsAsync<ConflictException>(() => Client.UploadAsync(other, options, Wait.Token));
        var replaced = await Client.UploadAsync(other, options with { Replace = true }, Wait.Token);

        Assert.Equal((1, 600), (again.Dataset.Version, again.Dataset.Rows));
        Assert.Contains("--replace", refusal.Message, StringComparison.Ordinal);
        Assert.Equal((2, 300), (replaced.Dataset.Version, replaced.Dataset.Rows));
        await Assert.ThrowsAsync<NotFoundException>(() => Client.PredictAsync(options.Name, cancellationToken: Wait.Token));
    }

    [Fact]
    public async Task Searching_a_file_never_writes_over_a_dataset_of_its_name()
    {
        var options = new UploadOptions { Name = await silos.Upload(Csv.Waves()) };
        var other = DataSource.FromText(Csv.Waves(rows: 300));

        var first = await Client.StartSearchAsync(other, options, Naive, Wait.Token);
        var second = await Client.StartSearchAsync(other, options, Naive, Wait.Token);

        var rows = (await Client.ListDatasetsAsync(Wait.Token)).ToDictionary(dataset => dataset.Name, dataset => dataset.Rows);
        Assert.Equal((600, 300), (rows[options.Name], rows[first.Search.Dataset]));
        Assert.Equal(first.Search.Dataset, second.Search.Dataset);
    }

    [Fact]
    public async Task Appends_and_corrections_show_in_the_next_forecast_and_the_next_snapshot()
    {
        var name = await silos.Upload(Csv.Hourly("y", 100, row => $"{row % 5}"));
        await silos.Search(name, Settings.Grid("average", "window=2"));
        Assert.Equal(3.5, await Next(name));

        await Append(name, Csv.Hourly("y", 1, _ => "10", first: 100));
        Assert.Equal(7, await Next(name));
        await Append(name, Csv.Hourly("y", 1, _ => "20", first: 99));
        Assert.Equal(15, await Next(name));
        await Append(name, Csv.Hourly("y", 1, _ => "6", first: 3));
        var search = await silos.Search(name, Naive);

        Assert.Equal((4, 101), (search.Setup.DataVersion, search.Setup.TrainingRows + search.Setup.ValidationRows + search.Setup.TestRows));
        var history = (await Client.PredictAsync(name, new() { History = 1000 }, cancellationToken: Wait.Token)).History;
        Assert.Equal([0, 1, 2, 6, 4], history.Take(5).Select(point => point.Value));
    }

    [Fact]
    public async Task An_append_applies_once_however_often_it_is_sent()
    {
        var name = await silos.Upload("y\n" + string.Join('\n', Enumerable.Range(0, 50).Select(row => row % 7)));

        await Append(name, "y\n5\n9\n", "monday");
        await Append(name, "y\n4\n", "tuesday");
        var repeated = await Append(name, "y\n5\n9\n", "monday");

        Assert.Equal((3, 53), (repeated.Dataset.Version, repeated.Dataset.Rows));
    }

    [Fact]
    public async Task No_append_is_dropped_in_silence_for_a_used_or_an_empty_id()
    {
        var name = await silos.Upload("y\n" + string.Join('\n', Enumerable.Range(0, 50).Select(row => row % 7)));
        await Append(name, "y\n5\n", "monday");

        var refusal = await Assert.ThrowsAsync<ConflictException>(() => Append(name, "y\n6\n", "monday"));
        await Append(name, "y\n7\n", "");

        Assert.Contains("Other rows were appended under this request id", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(53, (await Append(name, "y\n7\n", "")).Dataset.Rows);
    }

    [Fact]
    public async Task An_append_with_one_bad_group_applies_nothing()
    {
        var name = await silos.Upload(Shops(40), new() { Group = "shop" });

        await Assert.ThrowsAsync<InputException>(() => Append(name, "time,shop,y\n2024-01-02 16:00,east,1\n2090-01-01 00:00,west,1\n"));

        Assert.Equal(
            (1, 80), (await Client.ListDatasetsAsync(Wait.Token)).Where(d => d.Name == name).Select(d => (d.Version, d.Rows)).Single());
    }

    [Fact]
    public async Task Each_group_is_forecast_from_its_own_end_and_a_new_one_is_served()
    {
        var name = await silos.Upload(Shops(40), new() { Group = "shop" });
        await silos.Search(name, Naive);
        await Client.PredictAsync(name, new() { Groups = ["east"] }, cancellationToken: Wait.Token);
        await Append(name, "time,shop,y\n2024-01-02 16:00,west,7\n2024-01-01 05:00,north,9\n");

        var all = await Client.PredictAsync(name, new() { Horizon = 1 }, cancellationToken: Wait.Token);
        var some = await Client.PredictAsync(name, new() { Groups = ["north"] }, cancellationToken: Wait.Token);

        Assert.Equal(
            [("east", "2024-01-02T16:00:00", 3), ("west", "2024-01-02T17:00:00", 7), ("north", "2024-01-01T06:00:00", 9.0)],
            all.Points.Select(point => (point.Group, point.Time.ToString(), point.Value)));
        Assert.Equal([9, 9, 9], some.Points.Select(point => point.Value));
        await Assert.ThrowsAsync<NotFoundException>(
            () => Client.PredictAsync(name, new() { Groups = ["nort"] }, cancellationToken: Wait.Token));
    }

    [Fact]
    public async Task A_forecast_of_several_pages_has_every_group_once()
    {
        var name = await silos.Upload(Shops(40), new() { Group = "shop" });
        await silos.Search(name, Naive);

        var forecast = await Client.PredictAsync(name, new() { Horizon = 1, History = 1_000_000 }, cancellationToken: Wait.Token);

        Assert.Equal([("east", 3), ("west", 0.0)], forecast.Points.Select(point => (point.Group, point.Value)));
        Assert.Equal(80, forecast.History.Count);
    }

    [Fact]
    public async Task A_model_that_reads_known_covariates_asks_for_their_future_and_uses_it()
    {
        var random = new Random(3);
        var csv = Csv.Hourly("sales,offer", 400, _ => random.Next(2) == 0 ? "10,full" : "30,half");
        var name = await silos.Upload(csv, new() { Known = ["offer"] });
        await silos.Search(name, Settings.Grid("lridge", "window=1", "lambda=0.001"));
        var future = DataSource.FromText(Csv.Hourly("offer", 3, row => row == 401 ? "full" : "half", first: 400));

        var refusal = await Assert.ThrowsAsync<InputException>(() => Client.PredictAsync(name, cancellationToken: Wait.Token));
        var forecast = await Client.PredictAsync(name, future: future, cancellationToken: Wait.Token);

        Assert.Contains("--future", refusal.Message, StringComparison.Ordinal);
        Assert.Equal([30, 10, 30], forecast.Points.Select(point => Math.Round(point.Value)));
    }

    [Theory]
    [InlineData("../../etc/x")]
    [InlineData("x'; drop table datasets; --")]
    [InlineData("año+1/2 [red]")]
    [InlineData("..")]
    [InlineData(".")]
    [InlineData("a%2Fb/c%2f%")]
    [InlineData("/?#&=\\\"/")]
    public async Task A_name_is_only_a_name(string name)
    {
        await Client.UploadAsync(DataSource.FromText(Csv.Hourly("y", 50, row => $"{row % 5}")), new() { Name = name }, Wait.Token);
        await silos.Search(name, Naive);

        Assert.Equal(4, await Next(name));
        Assert.Equal(name, Assert.Single(await Client.ListSearchesAsync(name, cancellationToken: Wait.Token)).Dataset);
    }

    [Fact]
    public async Task A_file_is_read_as_its_options_say_and_named_after_itself()
    {
        var csv = Csv.Hourly("\"a,b\",c,d", 60, row => $"{(row == 9 ? -200 : row % 5)},{row},{row % 2}");
        ReadOptions read =
            new() { Targets = ["a,b"], Ignore = ["d"], Missing = ["-200"], Until = "48", Resample = "2h", Merge = Merge.Sum };
        var file = DataSource.FromText(csv, $"größe \"{Guid.NewGuid()}\".csv");

        var upload = await Client.UploadAsync(file, new() { Read = read }, Wait.Token);

        Assert.Equal(file.Name[..^4], upload.Dataset.Name);
        Assert.Equal(Series.AlmanacJson.Write(file.Inspect(read)), Series.AlmanacJson.Write(upload.File));
        Assert.Equal(("PT2H", 0), (upload.File.Step, upload.File.Columns[1].Min));
    }

    [Fact]
    public async Task Later_files_may_be_written_otherwise()
    {
        var csv = Csv.Hourly("sales,offer", 400, row => $"{10 + row * row % 7 * 2},{row * row % 7}");
        var future = Otherwise("offer", "17 16;1,5", "17 17;2", "17 18;3", "17 19;4");
        var options = new UploadOptions { Name = $"{Guid.NewGuid()}", Read = new() { Known = ["offer"] }, Future = future };
        await Client.UploadAsync(DataSource.FromText(csv), options, Wait.Token);
        await silos.Search(options.Name, Settings.Grid("lridge", "window=1", "lambda=0.001"));
        Assert.Equal(13, await Next(options.Name), 0.1);

        await Client.AppendAsync(options.Name, Otherwise("sales;offer", "17 16;1,250;1,5"), null, Wait.Token);
        var stored = await Client.PredictAsync(options.Name, new() { History = 1 }, null, Wait.Token);
        var sent = await Client.PredictFromAsync(
            options.Name,
            Otherwise("sales;offer", "20 01;12;1", "20 02;14,125;2"),
            new() { History = 1, Horizon = 1, Levels = [] },
            Otherwise("offer", "20 03;2,5", "20 04;1", "20 05;1"),
            Wait.Token);

        Assert.Equal((1.25, 14.125), (stored.History[0].Value, sent.History[0].Value));
        Assert.Equal(15, sent.Points[0].Value, 0.1);
        Assert.Empty(sent.Points[0].Intervals);

        static DataSource Otherwise(string header, params string[] rows) => DataSource
            .FromText($"time;{header}\n{string.Concat(rows.Select(row => $"01~2024~{row}\n"))}")
            .WrittenAs(new() { TimeFormat = "MM~yyyy~dd HH", DecimalMark = DecimalMark.Comma });
    }

    [Fact]
    public async Task A_query_may_name_very_many_groups()
    {
        var ids = Enumerable.Range(0, 120).Select(shop => $"a shop with a long name {shop}").ToList();
        var rows = ids.SelectMany((id, shop) => Enumerable.Range(0, 30).Select(row => $"{id},{shop + row % 2}"));
        var name = await silos.Upload($"shop,y\n{string.Join('\n', rows)}", new() { Group = "shop" });
        await silos.Search(name, Naive);

        var forecast = await Client.PredictAsync(name, new() { Horizon = 1, Groups = ids[1..] }, null, Wait.Token);

        Assert.Equal(ids[1..], forecast.Points.Select(point => point.Group));
    }

    [Fact]
    public async Task What_is_not_there_is_not_found_and_what_cannot_be_is_refused()
    {
        var name = await silos.Upload(Csv.Waves(50));
        Func<Task>[] absent =
        [
            () => Client.GetDatasetAsync("nil", Wait.Token),
            () => Client.DeleteDatasetAsync("nil", Wait.Token),
            () => Client.GetSearchAsync("..", Wait.Token),
            () => Client.DeleteSearchAsync("s-999999", Wait.Token),
            () => Client.WatchSearchAsync("s-999999", Wait.Token).LastAsync(Wait.Token).AsTask(),
            () => Client.PinAsync(name, null, Wait.Token),
            () => Client.ExplainAsync(name, null, Wait.Token),
            () => Client.ExportModelAsync(name, Stream.Null, null, Wait.Token),
        ];
        Func<Task>[] wrong =
        [
            () => Client.GetDatasetAsync(" a", Wait.Token),
            () => Client.ListSearchesAsync(name, 0, 101, Wait.Token),
            () => Client.RollBackAsync(name, new() { Horizon = 0 }, Wait.Token),
            () => Client.UploadAsync(DataSource.FromFile("no such file.csv"), null, Wait.Token),
            () => Client.StartSearchAsync(name, Settings.Grid("nil"), Wait.Token),
        ];

        await Assert.AllAsync(absent, Assert.ThrowsAsync<NotFoundException>);
        await Assert.AllAsync(wrong, Assert.ThrowsAsync<InputException>);
        Assert.Contains(await Client.ListModelsAsync(Wait.Token), model => model.Name == "naive");
    }

    private static string Shops(int rows) =>
        Csv.Hourly("shop,y", rows, row => $"east,{row % 4}") + Csv.Hourly("shop,y", rows, row => $"west,{row % 3}").Split('\n', 2)[1];

    private Task<UploadResult> Append(string name, string csv, string request = null) =>
        Client.AppendAsync(name, DataSource.FromText(csv), request, Wait.Token);

    private async Task<double> Next(string name) => (await Client.PredictAsync(name, cancellationToken: Wait.Token)).Points[0].Value;
}
