namespace Almanac.Benchmarks.Cluster;

internal sealed class SlotsBenchmark : Benchmark
{
    private const string Half = "--horizon 24 --models lstnet-skip --set window=168 --set hidden=32 --set epochs=10 --set patience=10 " +
        "--set learning-rate=0.001,0.002,0.003,0.004 --set dropout=0.1";

    private const string Grid = $"{Half},0.2";

    public override string Name => "slots";

    public override string Summary => "A grid of eight networks as a whole command, on one slot and on two.";

    public override async Task Run(string[] arguments)
    {
        using var bench = new Workbench(rows: 8000);
        var one = await Peer.Run(bench.Forecast($"{Grid} --slots 1"));
        var two = await Peer.Run(bench.Forecast($"{Grid} --slots 2"));
        Console.WriteLine($"One slot: {one.Seconds:F1} s. Two slots: {two.Seconds:F1} s, {one.Seconds / two.Seconds:F2} times as fast.");

        // What the machine allows: two virtual cores may be one physical core.
        var pair = await Task.WhenAll(Peer.Run(bench.Forecast($"{Half} --slots 1")), Peer.Run(bench.Forecast($"{Half} --slots 1")));
        var apart = pair.Max(run => run.Seconds);
        Console.WriteLine($"Two unrelated commands with half the grid each: {apart:F1} s, {one.Seconds / apart:F2} times as fast.");
    }
}
