using Almanac.Grains;
using Almanac.Grains.Storage;
using Almanac.Grains.Trials;
using Almanac.Models;
using Almanac.Silo.Slots;
using Almanac.Silo.Trainer;
using TorchSharp;

namespace Almanac.Product.Tests.Cluster;

public class DeviceTests
{
    [Theory]
    [InlineData(3, 0, 2, null, "cpu cpu cpu")]
    [InlineData(5, 2, 2, null, "cuda:0 cuda:0 cuda:1 cuda:1 cpu")]
    [InlineData(1, 2, 1, null, "cuda:0 cuda:1 cpu")]
    [InlineData(8, 1, 1, 0, "cuda:0")]
    public void Slots_follow_the_GPUs_and_the_cores_left(int cores, int gpus, int perGpu, int? cpuSlots, string slots) =>
        Assert.Equal(slots.Split(' '), Devices.Slots(cores, gpus, perGpu, cpuSlots));

    [Theory]
    [InlineData("cpu", "0,1", "")]
    [InlineData("cuda:1", null, "1")]
    [InlineData("cuda:1", "3, GPU-8932f937", "GPU-8932f937")]
    public void A_trainer_sees_only_its_own_GPU(string device, string? visibleToSilo, string visible) =>
        Assert.Equal(visible, Devices.Visible(device, visibleToSilo));

    [Fact]
    public void A_failed_allocation_is_told_from_other_errors()
    {
        var real = Assert.ThrowsAny<Exception>(() => torch.empty(1L << 50));

        Assert.Equal(Ending.OutOfMemory, TrainerRun.Explain(real).Ending);
        Assert.Equal(Ending.OutOfMemory, TrainerRun.Explain(new InvalidOperationException("CUDA out of memory. Tried to allocate")).Ending);
        Assert.Equal(Ending.OutOfMemory, TrainerRun.Explain(new InvalidOperationException("CUDNN_STATUS_HOST_ALLOCATION_FAILED")).Ending);
        Assert.Equal(Ending.Crashed, TrainerRun.Explain(new InvalidOperationException("an illegal memory access")).Ending);
    }

    [Fact]
    public async Task The_doctor_trains_every_network_on_the_CPU_and_finds_no_CUDA()
    {
        using var shell = new Shell();

        var checks = (await shell.Run("doctor --json")).Json["checks"].AsArray();
        var cuda = await shell.Run("doctor --device cuda");

        Assert.Equal(
            Catalogue.All.Where(model => model.Kind == ModelKind.Network).Select(model => model.Name),
            checks.Select(c => (string)c["model"]));
        Assert.All(checks, check => Assert.Equal(
            ("cpu", 0, true), ((string)check["device"], (double)check["difference"], (double)check["windowsPerSecond"] > 0)));
        Assert.Equal((2, true), (cuda.Code, cuda.Errors.Contains("CPU build", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task A_silo_fetches_a_snapshot_once_for_all_its_slots_and_again_only_after_a_failure()
    {
        var blobs = new CountingBlobs();
        var cache = new SnapshotCache(blobs);

        await Assert.ThrowsAsync<UnavailableException>(() => cache.Get("a"));
        await Task.WhenAll(Enumerable.Range(0, 8).Select(slot => Task.Run(() => cache.Get(slot % 2 == 0 ? "a" : "b"))));

        Assert.Equal(3, blobs.Fetches);
    }

    [Fact]
    public async Task A_silo_keeps_sixteen_snapshots_however_small()
    {
        var blobs = new CountingBlobs();
        var cache = new SnapshotCache(blobs);
        await Assert.ThrowsAsync<UnavailableException>(() => cache.Get("0"));

        foreach (var snapshot in Enumerable.Range(0, 17).Concat([1, 0]))
        {
            await cache.Get($"{snapshot}");
        }

        Assert.Equal(1 + 17 + 1, blobs.Fetches);
    }

    private sealed class CountingBlobs : IBlobStore
    {
        private int fetches;

        public int Fetches => fetches;

        public Task<string> Put(ReadOnlyMemory<byte> content, TimeSpan? hold) => Task.FromResult(ContentHash.Of(content.Span));

        public Task<byte[]> Get(params IReadOnlyList<string> hashes) =>
            Interlocked.Increment(ref fetches) == 1
                ? Task.FromException<byte[]>(new UnavailableException("Down."))
                : Task.FromResult(new byte[10]);
    }
}
