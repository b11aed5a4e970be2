using Almanac.Grains.Searches;
using Almanac.Models;
using Almanac.Tuning;

namespace Almanac.Grains.Champions;

/// <summary>
/// A champion's weights may have seen a challenger's validation rows, so it defends itself with its configuration, trained afresh on
/// the challenger's training rows by a search of its own.
/// </summary>
internal static class Defences
{
    public static string RequestId(SearchRecord challenger, Champion incumbent) => $"{challenger.Number} against {incumbent.Search}";

    /// <summary>It runs only while the challenger watches it, and so rests when that does.</summary>
    public static SearchRecord Draft(SearchRecord challenger, Champion incumbent)
    {
        var queues = incumbent.Recipe.Select(GridOf).ToLookup(grid => Queues.IsNetwork(grid.Model));
        var note = $"Trains the champion of search {incumbent.Search} on the rows of search {SearchId.Format(challenger.Number)}.";
        return challenger with
        {
            Number = 0,
            Revision = 0,
            Seconds = 0,
            Outcome = null,
            Challenger = challenger.Number,
            Fingerprint = RequestId(challenger, incumbent),
            Settings = challenger.Settings with { RequestId = RequestId(challenger, incumbent), PauseWhenUnwatched = true },
            Setup = challenger.Setup with { Sampler = SamplerChoice.Grid, Pruner = PrunerChoice.None, Notes = [note] },
            Plan = new SearchPlan(new GridSampler([.. queues[false]]), new GridSampler([.. queues[true]]))
            {
                Ensemble = incumbent.Recipe.Count > 1,

                // If it holds, it is then served as it has learned from the new rows.
                Refit = incumbent.IsRefitted && incumbent.DataVersion < challenger.Setup.DataVersion,
                OnGpus = challenger.Plan.OnGpus,
            },
        };
    }

    private static ModelGrid GridOf(Ingredient ingredient)
    {
        var model = Catalogue.Find(ingredient.Model);
        var axes = model.AsFitted(new(ingredient.Parameters)).Values.Select(pair => new Axis(pair.Key, [pair.Value]));
        return new(ingredient.Model, (int)model.Kind, new Grid([.. axes]));
    }
}
