using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Statistics;

namespace Almanac.Series.Seasons;

/// <summary>The pooled power spectrum and autocorrelation of some series' changes. Frequencies are in cycles a row.</summary>
internal sealed class Spectrum
{
    private const int MostFloorBins = 30;
    private const int LeastFloorBins = 8;

    private readonly IReadOnlyList<double[]> series;
    private readonly int size;
    private readonly double[] power;

    // For each bin, the power of the levels (not the changes) in all bins from there up.
    private readonly double[] levelPowerFrom;

    public Spectrum(IReadOnlyList<double[]> series)
    {
        this.series = series;
        Length = series.Sum(one => (double)one.Length * one.Length) / series.Sum(one => one.Length);

        // Padding to twice the length keeps the autocorrelation from wrapping round, and resolves the top of a peak.
        size = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * series.Max(one => one.Length)));
        power = new double[size];
        var buffer = new Complex[size];
        foreach (var pair in series.Chunk(2))
        {
            // Two real series share one transform; their powers add up to the mean of a bin and its mirror image.
            for (var row = 0; row < size; row++)
            {
                buffer[row] = new Complex(Padded(pair[0], row), pair.Length > 1 ? Padded(pair[1], row) : 0);
            }

            Fourier.Forward(buffer, FourierOptions.NoScaling);
            for (var bin = 0; bin < size; bin++)
            {
                power[bin] += (Squared(buffer[bin]) + Squared(buffer[(size - bin) % size])) / 2;
            }
        }

        levelPowerFrom = new double[size / 2 + 2];
        for (var bin = size / 2; bin > 0; bin--)
        {
            levelPowerFrom[bin] = levelPowerFrom[bin + 1] + power[bin] * LevelGain((double)bin / size);
        }
    }

    /// <summary>The series' typical length.</summary>
    public double Length { get; }

    /// <summary>Frequencies closer than this cannot be told apart.</summary>
    public double Resolution => 1 / Length;

    /// <summary>The frequencies from <paramref name="lowest"/> up at which the power has a local top.</summary>
    public IEnumerable<double> Peaks(double lowest)
    {
        for (var bin = Math.Max(1, (int)(lowest * size)); bin <= size / 2; bin++)
        {
            var (before, top, after) = (power[bin - 1], power[bin], power[bin + 1]);
            if (top > before && top >= after)
            {
                yield return (bin + (after - before) / (2 * (2 * top - before - after))) / size;
            }
        }
    }

    /// <summary>The power of the changes at a frequency, read off a parabola through the three nearest bins.</summary>
    public double Power(double frequency)
    {
        var bin = Math.Max(1, (int)Math.Round(frequency * size));
        var (offset, before, at, after) = (frequency * size - bin, power[bin - 1], power[bin], power[bin + 1]);
        return Math.Max(0, at + offset * (after - before) / 2 + offset * offset * (after + before - 2 * at) / 2);
    }

    /// <summary>The power of the levels at a frequency.</summary>
    public double LevelPower(double frequency) => Power(frequency) * LevelGain(frequency);

    /// <summary>A frequency's part in the levels' variance, leaving out all that moves at less than half its speed.</summary>
    public double Share(double frequency) =>
        LevelPower(frequency) * size * Resolution / levelPowerFrom[Math.Max(1, (int)(frequency * size / 2))];

    /// <summary>The chance that noise alone lifts one frequency this far above its neighbours.</summary>
    public double Chance(double frequency)
    {
        // As many neighbours on either side as there is room for, so that a slope cancels.
        var below = (int)Math.Min(frequency * Length - 1, MostFloorBins);
        var above = (int)Math.Min(Math.Max(below, LeastFloorBins), (0.5 - frequency) * Length);
        var neighbours = Enumerable.Range(-below, below + above + 1).Where(step => step != 0)
            .Select(step => Power(frequency + step * Resolution)).ToArray();

        // Noise power is exponential. Its mean is taken from the median, which is worth half as many neighbours.
        var (floor, evidence) = (neighbours.Median() / Math.Log(2), neighbours.Length / 2.0);

        // At the highest frequency a wave has no phase to spread over, which doubles the noise's tail.
        var height = Power(frequency) / floor / (frequency > 0.5 - Resolution / 2 ? 2 : 1);
        return Math.Pow(1 + height / evidence, -evidence);
    }

    /// <summary>For each lag from 0, the changes' correlation and the pairs of rows behind it.</summary>
    public (double Correlation, int Pairs)[] Autocorrelation(int longest)
    {
        var sums = Array.ConvertAll(power, value => new Complex(value / size, 0));
        Fourier.Inverse(sums, FourierOptions.NoScaling);
        return
        [
            .. Enumerable.Range(0, longest + 1).Select(lag =>
                (sums[lag].Real / series.Sum(one => Math.Max(0, one.Length - lag)), (int)(Length - lag))),
        ];
    }

    /// <summary>Undoes what taking changes did to the power at a frequency.</summary>
    private static double LevelGain(double frequency) => 1 / Math.Pow(2 * Math.Sin(Math.PI * frequency), 2);

    private static double Padded(double[] values, int row) => row < values.Length ? values[row] : 0;

    private static double Squared(Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;
}
