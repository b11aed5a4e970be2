using Almanac.Grains.Datasets;
using Almanac.Grains.Searches;
using Almanac.Grains.Storage;
using Almanac.Grains.Trials;
using Almanac.Models;
using Almanac.Series.Evaluation;
using Almanac.Series.Intervals;
using Almanac.Series.Tables;
using Almanac.Tuning;
using Orleans.Concurrency;

namespace Almanac.Grains.Champions;

[StatelessWorker]
[GrainType("transfer")]
internal sealed class TransferGrain(IBlobStore blobs, ISearchStore searches, ITrialStore trials) : Grain, ITransferGrain
{
    public async Task<byte[]> Export(string served, long first, int count) =>
        await blobs.Get(served) is var file && first < file.Length ? file[(int)first..(int)Math.Min(first + count, file.Length)] : [];

    public async Task<string> Import(string dataset, Pieces file, string requestId)
    {
        var (data, bytes) = (await GrainFactory.RequireDataset(dataset), await blobs.Get(file.Hashes));
        var manifest = await Try(data, bytes);
        var search = Draft(data, manifest, await blobs.Put(bytes), requestId);
        var number = (await GrainFactory.Coordinator(dataset).Open(search)).Number;
        if (await trials.Read(number, 0) is null)
        {
            await trials.Write(new TrialRecord
            {
                Search = number,
                Number = 0,
                Model = manifest.Model,
                Parameters = manifest.Parameters,
                Label = "imported",
                Seed = 0,
                State = TrialState.Done,
                Weights = search.Outcome!.Served,
            });
        }

        // Its trial was written without waiting for the disk; this write waits, and so takes that along.
        if (await searches.Read(number) is { } stored)
        {
            await searches.Write(stored with { Revision = stored.Revision + 1 });
        }

        return SearchId.Format(number);
    }

    private static SearchRecord Draft(DatasetRecord dataset, ModelManifest manifest, string hash, string requestId) => new()
    {
        Dataset = dataset.Name,
        Upload = dataset.Upload,
        State = SearchState.Done,
        Settings = new() { Horizon = manifest.Horizon.Length, LastStepOnly = manifest.Horizon.LastStepOnly, RequestId = requestId },
        Protocol = new Protocol(manifest.Horizon),
        Shape = new ProblemShape(manifest.Horizon),
        Setup = new SearchSetup
        {
            Horizon = manifest.Horizon.Length,
            LastStepOnly = manifest.Horizon.LastStepOnly,
            Metric = Metrics.Mase,
            Levels = manifest.Levels,
            DataVersion = dataset.Version,
            Notes = ["The model was imported, and has no scores here."],
        },
        Plan = new SearchPlan(new GridSampler([]), new GridSampler([])),
        Snapshot = "",
        Contest = hash,
        Fingerprint = hash,
        Outcome = new SearchOutcome(Winner: 0, hash, Notes: [])
        {
            Recipe = [.. manifest.Members.DefaultIfEmpty(manifest).Select(part => new Ingredient(part.Model, part.Parameters))],
        },
    };

    /// <summary>A file that cannot forecast the dataset's first group is refused before anything is stored.</summary>
    private async Task<ModelManifest> Try(DatasetRecord dataset, byte[] bytes)
    {
        var (file, predictor) = await Checked(() => ModelFile.Read(bytes).Checked() is var read ? (read, new Predictor(read)) : default);
        using (predictor)
        {
            var rows = TableFormat.ReadGroup(await GrainFactory.SeriesGroup(dataset.Name, 0).Newest(dataset, predictor.Lookback));
            var forecast = await Checked(() => predictor.Predict(new Table(dataset.Schema, [rows]), Levels.Check(predictor.Levels)));
            var (trained, stored) = (file.Manifest.Step ?? "one row", dataset.Schema.Grid.Step ?? "one row");
            return trained != stored ? throw new InputException($"The model forecasts steps of {trained}, and the dataset's are {stored}.")
                : forecast.Values.All(double.IsFinite) ? file.Manifest
                : throw new InputException("The model's forecast from the dataset's rows is not a number.");
        }

        // Whatever a file from elsewhere makes go wrong is that file's fault.
        static async Task<T> Checked<T>(Func<T> step)
        {
            try
            {
                return await Task.Run(step);
            }
            catch (Exception error)
            {
                throw new InputException(error is AlmanacException ? error.Message : "The model file is damaged: its parts do not fit.");
            }
        }
    }
}
