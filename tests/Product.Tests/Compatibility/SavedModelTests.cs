using Almanac.Models;

namespace Almanac.Product.Tests.Compatibility;

[Collection(nameof(TrainingSilos))]
public class SavedModelTests(TrainingSilos silos)
{
    private const string Rows = "regions.csv", Ensemble = "ensemble";

    public static TheoryData<string, string> Saved => new(
        from release in Release.All
        from file in Directory.GetFiles(release.File("models"), "*.almanac").Order()
        select (release.Version, Path.GetFileNameWithoutExtension(file)));

    private IAlmanacClient Client => silos.Client;

    [Theory]
    [MemberData(nameof(Saved))]
    public async Task A_saved_model_gives_the_forecast_that_it_gave(string version, string model)
    {
        var release = new Release(version);
        var dataset = await Upload(release);
        await using var file = File.OpenRead(release.File($"models/{model}.almanac"));

        var champion = await Client.ImportModelAsync(dataset, file, Wait.Token);

        Assert.Equal(model, champion.Model.Model);
        release.AssertAnswered($"models/{model}.json", await Points(dataset));
    }

    [Fact]
    public async Task This_version_has_saved_a_model_of_each_kind()
    {
        var release = Release.Current;
        var lacking = Catalogue.All.Select(model => model.Name).Append(Ensemble)
            .Where(name => !release.Has($"models/{name}.json")).ToList();
        if (!release.Has(Rows))
        {
            await File.WriteAllTextAsync(release.NewFile(Rows), SampleRows.Regions(), Wait.Token);
        }

        foreach (var model in lacking)
        {
            var dataset = await Upload(release);
            var search = await silos.Search(dataset, Small(model));
            Assert.True(model == search.Best?.Model, $"{search.Best?.Model} won in place of {model}. {search.Reason}");
            await using var file = File.Create(release.NewFile($"models/{model}.almanac"));
            await Client.ExportModelAsync(dataset, file, null, Wait.Token);
            release.Record($"models/{model}.json", await Points(dataset));
        }

        Assert.True(lacking.Count == 0, $"{string.Join(", ", lacking)} had no file. Commit what is now in {release.Folder}.");
    }

    private static SearchSettings Small(string model)
    {
        var names = model == Ensemble ? "seasonal-naive,ar,lightgbm,lstnet-skip" : model;
        var parameters = names.Split(',').SelectMany(name => Catalogue.Find(name).Parameters).Select(parameter => parameter.Name);
        string[] small = ["window=48", "hidden=4", "epochs=2", "trees=4", "basis=50"];
        var grid = Settings.Grid(names, [.. small.Where(value => parameters.Contains(value.Split('=')[0]))]);
        return grid with { Horizon = SampleRows.Horizon, Ensemble = model == Ensemble, Refit = false, Trials = names.Split(',').Length };
    }

    private Task<string> Upload(Release release) => silos.Upload(File.ReadAllText(release.File(Rows)), SampleRows.RegionRoles);

    private async Task<IReadOnlyList<ForecastPoint>> Points(string dataset) =>
        (await Client.PredictAsync(dataset, cancellationToken: Wait.Token)).Points;
}
