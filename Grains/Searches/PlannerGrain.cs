using Almanac.Grains.Datasets;
using Almanac.Grains.Scheduling;
using Almanac.Grains.Storage;
using Almanac.Models;
using Almanac.Series.Evaluation;
using Almanac.Series.Intervals;
using Almanac.Series.Tables;
using Orleans.Concurrency;

namespace Almanac.Grains.Searches;

[StatelessWorker]
[GrainType("planner")]
internal sealed class PlannerGrain(IBlobStore blobs) : Grain, IPlannerGrain
{
    private static readonly ProblemShape TwoHourlyYears = new(new Horizon(24, LastStepOnly: false))
    {
        TrainingRows = 17_520,
        TotalTrainingRows = 17_520,
        Periods = [24, 168],
    };

    public Task<ModelInfo[]> Models() => Task.FromResult(Catalogue.All.Select(Describe).ToArray());

    public Task Check(ProblemShape shape, SearchSettings settings)
    {
        Planning.Budget(settings);
        Planning.Plan(settings, shape, onGpus: false, []);
        return Task.CompletedTask;
    }

    public Task CheckStored(string dataset, SearchSettings settings) => Draft(dataset, settings);

    public async Task<StartedSearch> Submit(string dataset, SearchSettings settings)
    {
        var opened = await GrainFactory.Coordinator(dataset).Open(await Draft(dataset, settings));
        return new StartedSearch(await GrainFactory.Search(opened.Number).Start(settings), opened.Resumed);
    }

    private async Task<SearchRecord> Draft(string dataset, SearchSettings settings)
    {
        await GrainFactory.RequireDataset(dataset);
        var data = await GrainFactory.Dataset(dataset).Snapshot();
        var snapshot = await blobs.Get(data.Snapshot!);
        var onGpus = settings.Device == DeviceChoice.Cuda || settings.Device == DeviceChoice.Auto
            && (await GrainFactory.Scheduler.Silos()).SelectMany(silo => silo.Slots).Any(slot => slot.Device != SlotAddress.Cpu);
        return await Task.Run(() =>
            Draft(data, new Problem(TableFormat.ReadTable(snapshot), settings.ToProtocol(data.Fill)), settings, onGpus));
    }

    private static SearchRecord Draft(DatasetRecord dataset, Problem problem, SearchSettings settings, bool onGpus)
    {
        List<string> notes = problem.Protocol.WarmUp is > 1 and var warmUp
            ? [$"The first {warmUp} rows of each group are not scored."]
            : [];
        var plan = Planning.Plan(settings, problem.Shape, onGpus, notes);
        var (rows, longest) = problem.Splits.Zip(problem.Table.Groups).MaxBy(group => group.First.End);
        var setup = new SearchSetup
        {
            Horizon = settings.Horizon,
            LastStepOnly = settings.LastStepOnly,
            Metric = problem.Metric,
            ScoreScale = settings.ScoreScale,
            TrainingRows = problem.Shape.TotalTrainingRows,
            ValidationRows = problem.Splits.Sum(split => (long)split.Test - split.Validation),
            TestRows = problem.Splits.Sum(split => (long)split.End - split.Test),
            ValidationStart = settings.SplitColumn is null ? dataset.Schema.Grid.TimeAt(longest.Start + rows.Validation) : null,
            TestStart = settings.SplitColumn is null ? dataset.Schema.Grid.TimeAt(longest.Start + rows.Test) : null,
            Stride = problem.Stride,
            Periods = problem.Shape.Periods,
            Sampler = plan.Sampler,
            Pruner = plan.Pruner,
            Levels = Levels.Check(settings.Levels),
            BudgetSeconds = Planning.Budget(settings)?.TotalSeconds,
            DataVersion = dataset.Version,
            Notes = notes,
        };
        var protocol = problem.Protocol with { Stride = problem.Stride, Metric = problem.Metric };
        var contest = SearchHashes.Contest(dataset.Version, dataset.Snapshot, protocol);
        return new SearchRecord
        {
            Dataset = dataset.Name,
            Upload = dataset.Upload,

            // The plan holds the grids, which may be large.
            Settings = settings with { Set = new Dictionary<string, IReadOnlyList<ParameterValue>>() },
            Protocol = protocol,
            Shape = problem.Shape,
            Setup = setup,
            Plan = plan,
            Snapshot = dataset.Snapshot!,
            Contest = contest,
            Fingerprint = SearchHashes.Fingerprint(contest, plan, setup, settings),
        };
    }

    private static ModelInfo Describe(Model model) => new(
        model.Name,
        model.Summary,
        [
            .. model.Covariates.HasFlag(Covariates.Past) ? [ColumnRole.Past] : Array.Empty<ColumnRole>(),
            .. model.Covariates.HasFlag(Covariates.Known) ? [ColumnRole.Known] : Array.Empty<ColumnRole>(),
        ],
        [.. model.Parameters.Select(parameter => new ParameterInfo(parameter.Name, parameter.Summary, parameter.Rule, parameter.Default))],
        model.DefaultGrid(TwoHourlyYears).Axes.ToDictionary(axis => axis.Parameter, axis => axis.Values),
        model.PaperGrid(TwoHourlyYears).Axes.ToDictionary(axis => axis.Parameter, axis => axis.Values),
        model.IsTriedByDefault);
}
