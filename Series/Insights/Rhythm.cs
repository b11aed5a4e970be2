using System.Numerics;
using System.Numerics.Tensors;
using Almanac.Series.Seasons;
using Almanac.Series.Tables;
using Almanac.Series.Time;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace Almanac.Series.Insights;

/// <summary>How one series repeats itself.</summary>
/// <param name="Autocorrelation">By lag, from 0.</param>
/// <param name="Amplitudes">Shortest period first.</param>
internal sealed record Rhythm(int Rows, int[] Periods, double[] Autocorrelation, SpectrumPoint[] Amplitudes)
{
    private const int MostRows = 1 << 16, FewestRows = 8, UsualLags = 48, MostLags = 1000, Bands = 400, MostWindows = 512;

    /// <summary>Of the newest rows. There is nothing to show of a very short series, or of a straight line.</summary>
    public static Rhythm Of(ReadOnlySpan<double> values, TimeGrid grid)
    {
        values = values.Trim(double.NaN);
        var rows = values[Math.Max(0, values.Length - MostRows)..].ToArray();
        if (Detrended(rows) is not var (levels, deviation))
        {
            return new(rows.Length, [], [], []);
        }

        var alone = new Table(new Schema([new Column("", ColumnRole.Target, ColumnKind.Number)], grid), [new(null, 0, [rows])]);
        var (periods, spectrum) = (Seasons.Periods.Find(alone, [rows.Length]), new Spectrum([levels]));
        var lags = Math.Min(Math.Clamp(periods.LastOrDefault() * 9 / 4, UsualLags, MostLags), rows.Length / 2);
        var seen = rows.Count(double.IsFinite);

        // The usual estimate divides every lag's sum by all rows, which keeps it within one.
        var correlations = spectrum.Autocorrelation(lags).Select(lag => lag.Correlation * lag.Pairs / rows.Length);

        // The bands are even on a logarithmic axis. Each shows its highest line, so that no season falls between two points.
        var amplitudes = Enumerable.Range(4, rows.Length - 3).Reverse()
            .Select(halfCycles => new SpectrumPoint(
                2.0 * rows.Length / halfCycles,
                (halfCycles == rows.Length ? 1 : 2) * deviation * Math.Sqrt(spectrum.Power(halfCycles / 2.0 / rows.Length)) / seen))
            .GroupBy(point => (int)(Bands * Math.Log(point.Period / 2) / Math.Log(rows.Length)))
            .Select(band => band.MaxBy(point => point.Amplitude)!);
        return new(rows.Length, periods, [.. correlations], [.. amplitudes]);
    }

    /// <summary>
    /// The mean amplitude of 1, 2, 3 … cycles in the newest windows of some series, in their standard deviations: the data's side
    /// of the TPA paper's comparison with its filters. Null if no series has a window that varies.
    /// </summary>
    public static double[]? OfWindows(IEnumerable<ArraySegment<double>> series, int window)
    {
        var (sums, windows) = (new double[window / 2], 0);
        var standardised = series.Select(rows => Detrended([.. rows])?.Levels).OfType<double[]>();
        foreach (var rows in standardised.SelectMany(own => own[(own.Length % window)..].Chunk(window)).Take(MostWindows))
        {
            var waves = Array.ConvertAll(rows, value => new Complex(value, 0));
            Fourier.Forward(waves, FourierOptions.NoScaling);
            TensorPrimitives.Add(sums, [.. waves.Skip(1).Take(sums.Length).Select(wave => 2 * wave.Magnitude / window)], sums);
            windows++;
        }

        return windows == 0 ? null : [.. sums.Select(sum => sum / windows)];
    }

    /// <summary>What a straight line leaves, with a mean square of one, and zeros in the gaps.</summary>
    private static (double[] Levels, double Deviation)? Detrended(double[] rows)
    {
        int[] seen = [.. Enumerable.Range(0, rows.Length).Where(row => double.IsFinite(rows[row]))];
        if (seen.Length < FewestRows)
        {
            return null;
        }

        var (start, slope) = Fit.Line([.. seen.Select(row => (double)row)], [.. seen.Select(row => rows[row])]);
        double[] levels = [.. rows.Select((value, row) => double.IsFinite(value) ? value - start - slope * row : 0)];
        var deviation = TensorPrimitives.Norm<double>(levels) / Math.Sqrt(levels.Length);
        TensorPrimitives.Divide(levels, deviation, levels);
        return double.IsFinite(deviation) && deviation > 1e-12 * seen.Max(row => Math.Abs(rows[row])) ? (levels, deviation) : null;
    }
}
