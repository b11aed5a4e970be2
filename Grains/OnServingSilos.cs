using Microsoft.Extensions.DependencyInjection;
using Orleans.Placement;
using Orleans.Runtime.MembershipService.SiloMetadata;
using Orleans.Runtime.Placement;

namespace Almanac.Grains;

/// <summary>Keeps a grain off the training silos, which come and go, unless no other is up.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class OnServingSilosAttribute() : PlacementFilterAttribute(new ServingPlacement());

internal sealed class ServingPlacement() : PlacementFilterStrategy(order: 0);

internal sealed class ServingPlacementDirector(ISiloMetadataCache? metadata = null) : IPlacementFilterDirector
{
    public IEnumerable<SiloAddress> Filter(PlacementFilterStrategy filterStrategy, PlacementTarget target, IEnumerable<SiloAddress> silos)
    {
        var all = silos.ToList();
        var serving = all.FindAll(silo => metadata?.GetSiloMetadata(silo).Metadata.ContainsKey(Roles.Serving) == true);
        return serving.Count > 0 ? serving : all;
    }
}

internal static class ServingPlacementServices
{
    public static IServiceCollection AddServingPlacement(this IServiceCollection services)
    {
        services.AddPlacementFilter<ServingPlacement, ServingPlacementDirector>(ServiceLifetime.Transient);
        return services;
    }
}
