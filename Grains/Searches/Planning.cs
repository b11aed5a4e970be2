using Almanac.Models;
using Almanac.Series.Evaluation;
using Almanac.Tuning;

namespace Almanac.Grains.Searches;

/// <summary>Checks a search's settings and lays out its trials.</summary>
internal static class Planning
{
    public const int MostTrials = 1_000_000;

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
        foreach (var (option, value) in new[] { ("--trials", settings.Trials), ("--slots", settings.Slots),
            ("--repeats", settings.Repeats) })
        {
            if (value < 1)
            {
                throw new InputException($"{option} is {value}; it must be 1 or more.");
            }
        }

        var named = settings.Models.Select(Catalogue.Find).ToHashSet();
        List<Model> models = [.. Catalogue.All.Where(model => named.Count == 0 ? model.IsTriedByDefault : named.Contains(model))];
        var chosen = UserGrids.Read(settings.Set, models).ToDictionary(pair => pair.Key, pair => settings switch
        {
            { Grid: GridChoice.Paper } => pair.Key.PaperGrid(shape).With(pair.Value),
            { Set.Count: > 0 } => pair.Value,
            _ => onGpus ? pair.Key.DefaultGridOnGpu(shape) : pair.Key.DefaultGrid(shape),
        });
        if (chosen.Values.Sum(grid => grid.Count) is > MostTrials and var count)
        {
            throw new InputException($"The grid has {count:N0} points; a search takes at most {MostTrials:N0}. Set fewer values.");
        }

        // A point that the user set stays, and fails with its reason; a model's own just drops out.
        var dropsUnfit = settings.Set.Count == 0 || settings.Grid == GridChoice.Paper;
        var grids = new List<(Model Model, ModelGrid Grid)>();
        var refusals = new List<string>();
        foreach (var model in models)
        {
            var grid = chosen[model].Count == 0 && named.Contains(model) ? Grid.Defaults : chosen[model];
            var faults = Enumerable.Range(0, (int)Math.Min(grid.Count, dropsUnfit ? PointsSifted : PointsChecked))
                .Select(point => model.WhyUnfit(model.Complete(grid[point], shape), shape))
                .ToList();
            if (faults.Contains(null))
            {
                var sifted = dropsUnfit && faults.Count == grid.Count && faults.Any(fault => fault is not null);
                int[]? kept = sifted ? [.. Enumerable.Range(0, faults.Count).Where(point => faults[point] is null)] : null;
                grids.Add((model, new ModelGrid(model.Name, (int)model.Kind, grid, kept)));
            }
            else if (faults is [var fault, ..])
            {
                refusals.Add($"{model.Name}: {fault}");
            }
        }

        if (grids.Count == 0)
        {
            throw new InputException($"No trial fits the data. {refusals.FirstOrDefault()}");
        }

        notes.AddRange(refusals.Select(refusal => $"Left out {refusal}"));
        var limit = settings.Trials ?? MostTrials;
        var cpuOnly = new GridSampler([.. grids.Where(g => g.Model.Kind != ModelKind.Network).Select(g => g.Grid)], limit);
        var networks = new GridSampler([.. grids.Where(g => g.Model.Kind == ModelKind.Network).Select(g => g.Grid)], limit - cpuOnly.Count);
        return new SearchPlan(cpuOnly, networks);
    }
}
