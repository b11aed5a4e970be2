namespace Almanac.Grains.Live;

/// <summary>Live errors in a form that can be added up and stored.</summary>
internal sealed class ErrorSums
{
    /// <summary>One wild value is not drift, and an overflow could not be stored.</summary>
    private const double WidestRatio = 20, LargestError = 1e100;

    public long Values { get; set; }

    public double Absolute { get; set; }

    public double Squared { get; set; }

    /// <summary>Of each error over its usual size, for the <see cref="Compared"/> values that have one.</summary>
    public double Ratios { get; set; }

    public long Compared { get; set; }

    public Dictionary<string, long> Inside { get; init; } = [];

    public static ErrorSums Total(IEnumerable<ErrorSums> parts)
    {
        var total = new ErrorSums();
        foreach (var part in parts)
        {
            (total.Values, total.Absolute, total.Squared) =
                (total.Values + part.Values, total.Absolute + part.Absolute, total.Squared + part.Squared);
            (total.Ratios, total.Compared) = (total.Ratios + part.Ratios, total.Compared + part.Compared);
            foreach (var (key, count) in part.Inside)
            {
                total.Count(key, count);
            }
        }

        return total;
    }

    /// <param name="usual">0 where there is none.</param>
    public void Add(double error, double usual)
    {
        var size = Math.Min(Math.Abs(error), LargestError);
        (Values, Absolute, Squared) = (Values + 1, Absolute + size, Squared + size * size);
        (Ratios, Compared) = usual > 0 ? (Ratios + Math.Min(size / usual, WidestRatio), Compared + 1) : (Ratios, Compared);
    }

    public void Count(string key, long inside) => Inside[key] = Inside.GetValueOrDefault(key) + inside;

    /// <summary>There must be values.</summary>
    public LiveErrors Describe() => new(
        Values,
        Absolute / Values,
        Math.Sqrt(Squared / Values),
        Compared == 0 ? null : Ratios / Compared,
        Inside.ToDictionary(level => level.Key, level => (double)level.Value / Values));
}
