using Almanac.Series.Evaluation;

namespace Almanac.Series.Intervals;

/// <summary>One series' errors, each in units of the volatility at its origin.</summary>
internal sealed class SeriesErrors
{
    /// <summary>A prime, so that even a few scores are spread over the steps.</summary>
    private const long Leap = 1_000_003;

    private readonly IReadOnlyList<Miss> misses;
    private readonly int steps;

    /// <summary>The mean error from the earlier origins, and from the later ones.</summary>
    private readonly double[] halves;

    /// <param name="trained">The volatility of its training rows.</param>
    public SeriesErrors(IReadOnlyList<Miss> misses, Horizon horizon, double trained)
    {
        (this.misses, steps) = (misses, horizon.Steps);
        Horizons = horizon.CoveredFrom(misses.Select(miss => miss.Row));

        // The nearest errors set a least cushion, or a series that had barely moved would make every later error look huge.
        var usual = Mean(misses.Select(miss => miss.Volatility));
        var nearest = Mean(misses.Select(miss => miss.Errors.Span[0])) / Math.Sqrt(horizon.FirstStep);
        Cushion = Calibration.CushionShare * double.MaxNumber(usual == 0 ? trained : usual, nearest / 3);

        var (sums, counts) = (new double[steps], new int[steps]);
        var (halfSums, halfCounts) = (new double[2], new int[2]);
        foreach (var (position, miss) in misses.Index())
        {
            var errors = miss.Errors.Span;
            var (unit, half) = (Calibration.Unit(miss.Volatility, Cushion), Half(position));
            for (var step = 0; step < steps; step++)
            {
                if (errors[step] / unit is var error && double.IsFinite(error))
                {
                    (sums[step], counts[step]) = (sums[step] + error, counts[step] + 1);
                    (halfSums[half], halfCounts[half]) = (halfSums[half] + error, halfCounts[half] + 1);
                }
            }
        }

        halves = [halfSums[0] / halfCounts[0], halfSums[1] / halfCounts[1]];
        Size = sums.Sum() / counts.Sum();
        Profile = [.. sums.Zip(counts, (sum, count) => sum / count / Size)];
    }

    /// <summary>How many whole horizons the forecasts cover: about the number of independent ones.</summary>
    public double Horizons { get; }

    /// <summary>NaN without errors.</summary>
    public double Cushion { get; }

    /// <summary>The mean error; NaN without errors.</summary>
    public double Size { get; }

    /// <summary>The mean error at each step, over <see cref="Size"/>; NaN where there is none.</summary>
    public double[] Profile { get; }

    public int Values => misses.Count * steps;

    /// <summary>
    /// Up to so many of the errors, spread over origins and steps. Each is divided by what the other half of the origins would have
    /// led one to expect, since a size that was fitted to the same errors would hide their tails.
    /// </summary>
    /// <param name="sizeFrom">Turns a half's mean error into the size to expect.</param>
    public double[] Scores(double[] profile, Func<double, double> sizeFrom, int most)
    {
        var (taken, sizes) = (Math.Min(most, Values), Array.ConvertAll(halves, half => sizeFrom(half)));
        var scores = new List<double>(taken);
        for (long i = 0; i < taken; i++)
        {
            var (position, step) = ((int)(i * misses.Count / taken), (int)(i * Leap % steps));
            var expected = Calibration.Unit(misses[position].Volatility, Cushion) * profile[step] * sizes[1 - Half(position)];
            if (misses[position].Errors.Span[step] / expected is var score && double.IsFinite(score))
            {
                scores.Add(score);
            }
        }

        return [.. scores];
    }

    private int Half(int position) => 2 * position / misses.Count;

    private static double Mean(IEnumerable<double> values) => values.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();
}
