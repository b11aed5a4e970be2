namespace Almanac.Models.Classical;

/// <summary>Starts from a few small processes, then moves to a neighbour with a lower AICc for as long as there is one.</summary>
/// <param name="ranges">Those of p, q, the seasonal p and q, and the number of constants.</param>
/// <param name="proceed">After a no, the best process so far is the answer.</param>
internal sealed class OrderSearch(ArmaEstimator estimator, (int Least, int Most)[] ranges, Func<bool> proceed)
{
    private static readonly int[][] Starts = [[0, 0, 0, 0, 0], [1, 0, 1, 0, 1], [0, 1, 0, 1, 1], [2, 2, 1, 1, 1]];

    private static readonly int[][] Moves =
        [[0, 0, 0, 0, 1], [0, 0, 1, 0, 0], [0, 0, 0, 1, 0], [0, 0, 1, 1, 0], [1, 0, 0, 0, 0], [0, 1, 0, 0, 0], [1, 1, 0, 0, 0]];

    private readonly HashSet<string> tried = [];
    private (int[] Orders, ArimaProcess? Process, double Aicc) best;

    public ArimaProcess? Best()
    {
        foreach (var start in Starts)
        {
            Improves(start);
        }

        for (var moved = best.Process is not null; moved;)
        {
            moved = Moves.Any(move => Improves(best.Orders.Zip(move, (order, by) => order - by))
                || Improves(best.Orders.Zip(move, (order, by) => order + by)));
        }

        return best.Process;
    }

    private bool Improves(IEnumerable<int> wanted)
    {
        int[] orders = [.. wanted.Zip(ranges, (order, range) => Math.Clamp(order, range.Least, range.Most))];
        if (!tried.Add(string.Join(',', orders)) || !proceed())
        {
            return false;
        }

        var (process, aicc) = estimator.Estimate(orders[..^1], hasConstant: orders[^1] == 1);
        var improves = best.Process is null || aicc < best.Aicc;
        best = improves ? (orders, process, aicc) : best;
        return improves;
    }
}
