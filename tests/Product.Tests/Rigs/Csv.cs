using System.Text;

namespace Almanac.Product.Tests.Rigs;

/// <summary>Small seeded files.</summary>
internal static class Csv
{
    public static readonly DateTime Start = new(2024, 1, 1);

    /// <summary>Hourly rows from <see cref="Start"/>; <paramref name="cells"/> gives what follows the time.</summary>
    public static string Hourly(string header, int rows, Func<int, string> cells, int first = 0)
    {
        var text = new StringBuilder($"time,{header}\n");
        for (var row = first; row < first + rows; row++)
        {
            text.Append(FormattableString.Invariant($"{Start.AddHours(row):yyyy-MM-dd HH:mm},{cells(row)}\n"));
        }

        return text.ToString();
    }

    /// <summary>Two noisy daily waves, "a" and "b".</summary>
    public static string Waves(int rows = 600, int seed = 1)
    {
        var random = new Random(seed);
        return Hourly("a,b", rows, row => $"{Wave(row, 100, 20):F3},{Wave(row + 6, 10, 3):F3}");

        double Wave(int row, double level, double size) => level + size * (Math.Sin(row * Math.Tau / 24) + 0.2 * random.NextDouble());
    }
}
