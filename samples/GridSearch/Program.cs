// Runs a grid search on a cluster, as an external Orleans client.
using System.Security.Cryptography.X509Certificates;
using Almanac;

if (args is not [var gateway, var file])
{
    Console.Error.WriteLine("Usage: GridSearch HOST:PORT FILE. ALMANAC_API_KEY and ALMANAC_TRUST hold the key and the certificate's path.");
    return 2;
}

await using var almanac = AlmanacClient.ForGateway(gateway, new GatewayOptions
{
    ApiKey = Environment.GetEnvironmentVariable("ALMANAC_API_KEY"),
    Trust = Environment.GetEnvironmentVariable("ALMANAC_TRUST") is { } path ? [X509CertificateLoader.LoadCertificateFromFile(path)] : null,
});

var dataset = (await almanac.UploadAsync(DataSource.FromFile(file))).Dataset.Name;
var started = await almanac.StartSearchAsync(dataset, new SearchSettings
{
    Horizon = 24,
    Models = ["seasonal-naive", "ar", "lstnet-skip"],
    Set = new Dictionary<string, IReadOnlyList<ParameterValue>> { ["window"] = [24, 48], ["hidden"] = [8, 16], ["epochs"] = [2] },
});

await foreach (var search in almanac.WatchSearchAsync(started.Search.Id))
{
    Console.Error.WriteLine($"{search.Trials.Done} of {search.Trials.Planned} trials done");
}

foreach (var trial in (await almanac.GetLeaderboardAsync(dataset)).Rows)
{
    Console.WriteLine($"{trial.Validation.GetValueOrDefault("mase"):F4}  {trial.Model} {trial.Label}");
}

var next = (await almanac.PredictAsync(dataset)).Points[0];
Console.WriteLine($"Next: {next.Series} at {next.Time} is {next.Value:F1}");
return 0;
