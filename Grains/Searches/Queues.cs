using System.Collections.Frozen;
using Almanac.Models;

namespace Almanac.Grains.Searches;

/// <summary>Sorts trials by their model's name, which may be an ensemble's.</summary>
internal static class Queues
{
    private static readonly FrozenDictionary<string, ModelKind> Kinds = Catalogue.All.ToFrozenDictionary(m => m.Name, m => m.Kind);

    public static bool IsNetwork(string model) => Kinds.GetValueOrDefault(model, ModelKind.ClosedForm) == ModelKind.Network;

    public static bool IsBaseline(string model) => Kinds.GetValueOrDefault(model, ModelKind.ClosedForm) == ModelKind.Baseline;
}
