using System.Numerics.Tensors;

namespace Almanac.Models.Smoothing;

internal enum SeasonForm
{
    None,
    Additive,
    Multiplicative,
}

/// <summary>The classical decomposition: a season is the mean, by place, of the rows' departures from a centred moving average.</summary>
internal sealed class Decomposition
{
    /// <param name="form">It gives way to none on less than two seasons, and to an additive one on rows that are not all positive.</param>
    public Decomposition(ReadOnlySpan<double> rows, int period, SeasonForm form)
    {
        Form = period < 2 || rows.Length < 2 * period ? SeasonForm.None
            : form == SeasonForm.Multiplicative && TensorPrimitives.Min(rows) <= 0 ? SeasonForm.Additive
            : form;
        (Season, Adjusted) = (Form == SeasonForm.None ? [0] : SeasonOf(rows, period), rows.ToArray());
        for (int row = 0, place = 0; row < rows.Length && Form != SeasonForm.None; row++, place = Next(place))
        {
            Adjusted[row] = Remove(rows[row], Season[place]);
        }
    }

    public SeasonForm Form { get; }

    /// <summary>By place, from the first row's. A single zero where there is no season.</summary>
    public double[] Season { get; }

    /// <summary>The rows without their season.</summary>
    public double[] Adjusted { get; }

    public int Next(int place) => place + 1 == Season.Length ? 0 : place + 1;

    public double Restore(double adjusted, double season) => Form == SeasonForm.Multiplicative ? adjusted * season : adjusted + season;

    /// <summary>The least-squares slope of the adjusted rows.</summary>
    public double Slope()
    {
        var (n, sum) = ((double)Adjusted.Length, 0.0);
        for (var row = 0; row < Adjusted.Length; row++)
        {
            sum += (row - (n - 1) / 2) * (Adjusted[row] - Adjusted[0]);
        }

        return n < 2 ? 0 : 12 * sum / (n * (n * n - 1));
    }

    private double Remove(double value, double part) => Form == SeasonForm.Multiplicative ? value / part : value - part;

    private double[] SeasonOf(ReadOnlySpan<double> rows, int period)
    {
        var (season, counts, half) = (new double[period], new int[period], period / 2);
        var sum = TensorPrimitives.Sum(rows[..(2 * half)]);
        for (int row = half, place = half; row + half < rows.Length; row++, place = place + 1 == period ? 0 : place + 1)
        {
            // An even period is centred by halving its two ends.
            sum += rows[row + half];
            var trend = (period % 2 == 0 ? sum - (rows[row - half] + rows[row + half]) / 2 : sum) / period;
            (season[place], counts[place]) = (season[place] + Remove(rows[row], trend), counts[place] + 1);
            sum -= rows[row - half];
        }

        double[] means = [.. season.Zip(counts, (total, count) => total / count)];
        var overall = means.Average();
        return Array.ConvertAll(means, mean => Remove(mean, overall));
    }
}
