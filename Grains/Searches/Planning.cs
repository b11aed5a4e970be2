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

    private static readonly TimeSpan DefaultBudget = TimeSpan.FromMinutes(1);

    public static TimeSpan? Budget(SearchSettings settings) => settings.Budget switch
    {
        null => settings.Set.Count == 0 && settings.Trials is null ? DefaultBudget : null,
        { } none when none == Timeout.InfiniteTimeSpan => null,
        { Ticks: > 0 } given => given,
        _ => throw new InputException("--budget must be longer than zero."),
    };

    /// <param name="notes">Receives a sentence for each model that is left out.</param>
    public static SearchPlan Plan(SearchSettings settings, ProblemShape shape, List<string> notes)
    {
        if (settings.Trials < 1 || settings.Slots < 1)
        {
            throw new InputException(settings.Trials < 1
                ? $"--trials is {settings.Trials}; it must be 1 or more."
                : $"--slots is {settings.Slots}; it must be 1 or more.");
        }

        var named = settings.Models.Select(Catalogue.Find).ToHashSet();
        List<Model> models = [.. Catalogue.All.Where(model => named.Count == 0 ? model.IsTriedByDefault : named.Contains(model))];
        var chosen = settings.Set.Count > 0 ? UserGrids.Read(settings.Set, models) : null;
        if (chosen?.Values.Sum(grid => grid.Count) is > MostTrials and var count)
        {
            throw new InputException($"The grid has {count:N0} points; a search takes at most {MostTrials:N0}. Set fewer values.");
        }

        var grids = new List<(Model Model, ModelGrid Grid)>();
        var refusals = new List<string>();
        foreach (var model in models)
        {
            var grid = chosen?[model] ?? model.DefaultGrid(shape);
            grid = grid.Count == 0 && named.Contains(model) ? Grid.Defaults : grid;
            var faults = Enumerable.Range(0, (int)Math.Min(grid.Count, PointsChecked))
                .Select(point => model.WhyUnfit(model.Complete(grid[point], shape), shape))
                .ToList();
            if (faults.Contains(null))
            {
                // A point that the user set stays, and fails with its reason; a default one just drops out.
                int[]? kept = chosen is null ? [.. Enumerable.Range(0, faults.Count).Where(point => faults[point] is null)] : null;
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
