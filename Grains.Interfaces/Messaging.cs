using Almanac.Series;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Serialization;
using Orleans.Serialization.Cloning;

namespace Almanac.Grains;

/// <summary>
/// Messages are immutable records that travel as the same JSON that is stored and printed. Fields match by name, so
/// silos of neighbouring versions understand each other during an upgrade.
/// </summary>
internal static class Messaging
{
    /// <summary>The same for every cluster, since each has a database of its own.</summary>
    public const string ClusterId = "almanac";

    public static IServiceCollection AddAlmanacMessages(this IServiceCollection services) => services
        .AddSerializer(serializer => serializer.AddJsonSerializer(
            isSerializable: IsMessage,
            isCopyable: _ => false,
            options => options.Configure(json => json.SerializerOptions = AlmanacJson.Options)))
        .AddSingleton<IGeneralizedCopier, SharingCopier>()
        .Configure<ExceptionSerializationOptions>(exceptions => exceptions.SupportedExceptionTypeFilter = _ => true);

    private static bool IsMessage(Type type) =>
        type.Namespace?.StartsWith(nameof(Almanac), StringComparison.Ordinal) == true
        && !type.IsArray
        && !type.IsAssignableTo(typeof(Exception))
        && !type.IsAssignableTo(typeof(IAddressable));

    /// <summary>Within a silo, caller and callee share a message.</summary>
    private sealed class SharingCopier : IGeneralizedCopier
    {
        public bool IsSupportedType(Type type) => IsMessage(type);

        public object? DeepCopy(object? input, CopyContext context) => input;
    }
}
