using System.Diagnostics;
using System.Globalization;

namespace Almanac.Benchmarks.Serving;

/// <summary>What the load generator wrk measured. Times are in milliseconds.</summary>
internal sealed record Wrk(double PerSecond, double Median, double P99)
{
    /// <summary>Each connection sends its next request as soon as the last is answered.</summary>
    public static async Task<Wrk> Run(string url, int connections, int seconds, string key)
    {
        string[] arguments =
        [
            "--threads", "1", "--connections", $"{connections}", "--duration", $"{seconds}s", "--timeout", "30s",
            "--header", $"Authorization: Bearer {key}", "--script", Path.Combine(AppContext.BaseDirectory, "Serving/report.lua"), url,
        ];
        var (output, _) = await Peer.Run(new ProcessStartInfo("wrk", arguments));
        var figures = output.Trim().Split('\n')[^1].Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture)).ToArray();
        return figures is [> 0 and var perSecond, var median, var p99, 0]
            ? new Wrk(perSecond, median, p99)
            : throw new InvalidOperationException($"Requests to {url} failed:\n{output}");
    }
}
