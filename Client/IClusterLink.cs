namespace Almanac.Client;

/// <summary>A way to the grains that can be made again when it breaks.</summary>
internal interface IClusterLink : IAsyncDisposable
{
    /// <summary>The connection in use, or a new one if that was lost.</summary>
    Task<ClusterConnection> Connect(CancellationToken cancellationToken);
}

/// <param name="Lost">Signalled when the other side is known to be gone, so that calls need not wait to time out.</param>
internal sealed record ClusterConnection(IGrainFactory Grains, CancellationToken Lost = default)
{
    /// <summary>Told when a call got no answer, which may be the only sign that the other side is gone.</summary>
    public Action? TimedOut { get; init; }
}

/// <summary>A link through an Orleans client or silo that someone else owns.</summary>
internal sealed class BorrowedLink(IGrainFactory grains) : IClusterLink
{
    public Task<ClusterConnection> Connect(CancellationToken cancellationToken) => Task.FromResult(new ClusterConnection(grains));

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;
}
