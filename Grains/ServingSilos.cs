using Orleans.Runtime.MembershipService.SiloMetadata;

namespace Almanac.Grains;

/// <summary>A grain is placed once, and one that is called all the time stays there. Such a grain looks here for when to move.</summary>
internal sealed class ServingSilos(IClusterMembershipService membership, ILocalSiloDetails local, ISiloMetadataCache? metadata = null)
{
    /// <summary>This silo does not serve, and another that is up does.</summary>
    public bool AreElsewhere => !Serves(local.SiloAddress)
        && membership.CurrentSnapshot.Members.Values.Any(member => member.Status == SiloStatus.Active && Serves(member.SiloAddress));

    private bool Serves(SiloAddress silo) => metadata?.GetSiloMetadata(silo).Metadata.ContainsKey(Roles.Serving) == true;
}
