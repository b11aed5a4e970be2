using Almanac.Models;
using Almanac.Models.Ensembles;
using Almanac.Series.Evaluation;
using Almanac.Series.Intervals;
using Almanac.Tuning;

namespace Almanac.Grains.Searches;

/// <summary>Checks a search's settings and lays out its trials.</summary>
internal static class Planning
{
    public const int MostTrials = 1_000_000;

    /// <summary>A sampler or a pruner keeps all trials in memory, and reads them for each decision.</summary>
    private const int MostSampled = 10_000;

    /// <summary>The trials drawn from a range when neither their number nor a budget is given.</summary>
    private const int UsualSampled = 50;

    /// <summary>How many points of a user's grid are looked at to find one that fits the data.</summary>
    private const int PointsChecked = 1000;

    /// <summary>In a larger grid the points that do not fit are not dropped, but fail when their turn comes.</summary>
    private const int PointsSifted = 20_000;

    private static readonly TimeSpan DefaultBudget = TimeSpan.FromMinutes(1);

    public static TimeSpan? Budget(SearchSettings settings) => settings.Budget switch
    {
        null => settings is { Set.Count: 0, Trials: null, Grid: GridChoice.Default } ? DefaultBudget : null,
        { } none when none == Timeout.InfiniteTimeSpan => null,
        { Ticks: > 0 } given => given,
        _ => throw new InputException("--budget must be longer than zero."),
    };

    /// <param name="onGpus">Networks are likely to be trained on GPUs, where other defaults are faster.</param>
    /// <param name="notes">Receives a sentence for each model that is left out.</param>
    public static SearchPlan Plan(SearchSettings settings, ProblemShape shape, bool onGpus, List<string> notes)
    {
        Check(settings);
        var asked = settings.Models.ToLookup(name => name.Equals(Ensemble.Name, StringComparison.OrdinalIgnoreCase));
        var named = asked[false].Select(Catalogue.Find).ToHashSet();
        var isGiven = settings.Set.Count > 0 || settings.Grid == GridChoice.Paper;
        List<Model> models = [.. Catalogue.All.Where(model => named.Count > 0
            ? named.Contains(model)
            : model.IsTriedByDefault && (isGiven || model.Kind == ModelKind.Baseline || model.Promise(shape) > 0))];
        var set = UserSpaces.Read(settings.Set, models);
        var hasRanges = set.Values.Any(space => space.HasRanges);
        var sampler = SamplerOf(settings, isGiven, named.Count > 0, hasRanges);
        var spaces = models.ToDictionary(model => model, model => settings switch
        {
            { Grid: GridChoice.Paper } => set[model].Dimensions.Aggregate(Space.Of(model.PaperGrid(shape)), (all, own) => all.With(own)),
            { Set.Count: > 0 } => set[model],
            _ => Space.Of(onGpus ? model.DefaultGridOnGpu(shape) : model.DefaultGrid(shape)),
        });
        var (most, search) = settings.Pruner == PrunerChoice.None ? (MostTrials, "a search") : (MostSampled, "a search with a pruner");
        if (sampler == SamplerChoice.Grid && spaces.Values.Sum(space => space.Count) is var count && count > most)
        {
            throw new InputException($"The grid has {count:N0} points; {search} takes at most {most:N0}. Set fewer values.");
        }

        // A point that the user set stays, and fails with its reason; a model's own just drops out.
        var dropsUnfit = settings.Set.Count == 0 || settings.Grid == GridChoice.Paper;
        var grids = Fitting(
            (isGiven ? models : [.. models.OrderByDescending(model => model.Promise(shape))])
                .Select(model => (model, spaces[model].Count == 0 && named.Contains(model) ? Grid.Defaults : spaces[model].Corners)),
            shape, dropsUnfit, notes);

        // Random and TPE draw all trials but those of the baselines that every default leaderboard has.
        var opening = grids.FindAll(grid => sampler is SamplerChoice.Grid or SamplerChoice.Auto
            || !isGiven && named.Count == 0 && grid.Round == (int)ModelKind.Baseline);
        List<ModelSpace> sampled = [.. grids
            .Where(grid => sampler == SamplerChoice.Auto ? grid.Round != (int)ModelKind.Baseline : !opening.Contains(grid))
            .Select(grid => Catalogue.Find(grid.Model))
            .Select(model => new ModelSpace(model.Name, isGiven ? spaces[model] : model.SearchSpace(shape)))];
        var points = opening.Sum(grid => grid.Count) + sampled.Sum(space => space.Space.Count);
        var usual = sampler == SamplerChoice.Grid ? MostTrials
            : Budget(settings) is null && (hasRanges || points > MostSampled) ? UsualSampled
            : MostSampled;
        var limit = (int)Math.Min(settings.Trials ?? usual, points);

        var isDefault = !isGiven && named.Count == 0 && settings is { Trials: null, Sampler: null or SamplerChoice.Auto };
        var cpuOnly = new GridSampler(opening.FindAll(grid => grid.Round != (int)ModelKind.Network), limit);
        var networks = new GridSampler(opening.FindAll(grid => grid.Round == (int)ModelKind.Network), limit - cpuOnly.Count);
        return new SearchPlan(cpuOnly, networks)
        {
            Sampler = sampler,
            Spaces = sampled,
            Limit = limit,
            Pruner = settings.Pruner,
            Ensemble = settings.Ensemble ?? (isDefault || asked[true].Any()),
            Refit = settings.Refit ?? !isGiven,
            PrefersBaseline = isDefault,
            OnGpus = onGpus,
        };
    }

    private static void Check(SearchSettings settings)
    {
        Levels.Check(settings.Levels);
        (string, int?)[] counts = [("--trials", settings.Trials), ("--slots", settings.Slots), ("--repeats", settings.Repeats)];
        foreach (var (option, value) in counts.Where(count => count.Item2 < 1))
        {
            throw new InputException($"{option} is {value}; it must be 1 or more.");
        }
    }

    private static SamplerChoice SamplerOf(SearchSettings settings, bool isGiven, bool namesModels, bool hasRanges)
    {
        // Without a budget there is nothing to plan for, and a grid gives the same trials every time.
        var plain = isGiven || namesModels || Budget(settings) is null ? SamplerChoice.Grid : SamplerChoice.Auto;
        return (settings.Sampler ?? (hasRanges ? SamplerChoice.Tpe : plain)) switch
        {
            SamplerChoice.Grid when hasRanges =>
                throw new InputException("--set has a range, which a grid cannot walk. List values, or use --sampler tpe or random."),
            SamplerChoice.Auto when isGiven =>
                throw new InputException("--sampler auto chooses its own trials. Leave out --set and --grid, or choose another sampler."),
            SamplerChoice.Auto when Budget(settings) is null => throw new InputException("--sampler auto needs a --budget to plan for."),
            not SamplerChoice.Grid when settings.Trials > MostSampled =>
                throw new InputException($"--trials is {settings.Trials:N0}; only a grid may have more than {MostSampled:N0}."),
            var sampler => sampler,
        };
    }

    /// <summary>The grids of which some point fits the data.</summary>
    private static List<ModelGrid> Fitting(IEnumerable<(Model, Grid)> wanted, ProblemShape shape, bool dropsUnfit, List<string> notes)
    {
        var (grids, refusals) = (new List<ModelGrid>(), new List<string>());
        foreach (var (model, grid) in wanted)
        {
            var faults = Enumerable.Range(0, (int)Math.Min(grid.Count, dropsUnfit ? PointsSifted : PointsChecked))
                .Select(point => model.WhyUnfit(model.Complete(grid[point], shape), shape))
                .ToList();
            if (faults.Contains(null))
            {
                var sifted = dropsUnfit && faults.Count == grid.Count && faults.Any(fault => fault is not null);
                int[]? kept = sifted ? [.. Enumerable.Range(0, faults.Count).Where(point => faults[point] is null)] : null;
                grids.Add(new ModelGrid(model.Name, (int)model.Kind, grid, kept));
            }
            else if (faults is [var fault, ..])
            {
                refusals.Add($"{model.Name}: {fault}");
            }
        }

        notes.AddRange(refusals.Select(refusal => $"Left out {refusal}"));
        return grids.Count > 0 ? grids : throw new InputException($"No trial fits the data. {refusals.FirstOrDefault()}");
    }
}
