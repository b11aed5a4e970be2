using Almanac.Series.Seasons;

namespace Almanac.Models.Boosting;

/// <summary>
/// How far the anchor was off on the same date in the training years. This is how holidays are learned with no list of them: a
/// tree would need many splits to single out each one, and here they all stand out in one feature.
/// </summary>
/// <param name="Effects">By key. A date has three: its day of the year, and its weekday counted from each end of its month.</param>
internal sealed record DateEffects(double[] Effects)
{
    public const int KeysADate = 3, Keys = DaysAYear + 2 * WeekdaysAYear;

    private const int DaysAYear = 366, WeeksAMonth = 5, WeekdaysAYear = 12 * WeeksAMonth * 7;

    /// <summary>Effects are rounded to so many grades of the largest. Binned by quantiles, the rare large ones would be lost.</summary>
    private const int Grades = 12;

    /// <summary>For each day of a leap year, as <see cref="CycleKind.DayOfYear"/> counts, its week from each end of its month.</summary>
    private static readonly (int FromStart, int FromEnd)[] Weeks =
    [
        .. Enumerable.Range(0, DaysAYear).Select(day => new DateOnly(2000, 1, 1).AddDays(day)).Select(date => (
            (date.Month - 1) * WeeksAMonth + (date.Day - 1) / 7,
            (date.Month - 1) * WeeksAMonth + (DateTime.DaysInMonth(date.Year, date.Month) - date.Day) / 7)),
    ];

    public static DateEffects None { get; } = new([]);

    public static int Key(int which, int dayOfYear, int weekday) => which switch
    {
        0 => dayOfYear,
        1 => DaysAYear + 7 * Weeks[dayOfYear].FromStart + weekday,
        _ => DaysAYear + WeekdaysAYear + 7 * Weeks[dayOfYear].FromEnd + weekday,
    };

    /// <summary>
    /// Learns the effects, and puts them in place of the examples' keys. An example is given what the other years showed, since its
    /// own would give its label away.
    /// </summary>
    public static DateEffects Learn(Examples examples, Range keys, float[] labels)
    {
        var seen = new Dictionary<(int Key, int Year), (double Sum, int Count)>();
        for (var i = 0; i < examples.Count; i++)
        {
            foreach (var key in examples.Row(i)[keys])
            {
                var (sum, count) = seen.GetValueOrDefault(((int)key, examples.All[i].Year));
                seen[((int)key, examples.All[i].Year)] = (sum + labels[i], count + 1);
            }
        }

        var (totals, years) = (new double[Keys], new int[Keys]);
        foreach (var ((key, _), (sum, count)) in seen)
        {
            (totals[key], years[key]) = (totals[key] + sum / count, years[key] + 1);
        }

        // One more year with no effect shrinks what few years showed.
        double[] effects = [.. totals.Select((total, key) => total / (years[key] + 1))];
        var grade = Math.Max(effects.Max(Math.Abs), 1e-6) / Grades;
        for (var i = 0; i < examples.Count; i++)
        {
            foreach (ref var key in examples.Row(i)[keys])
            {
                var (sum, count) = seen[((int)key, examples.All[i].Year)];
                key = (float)Math.Round((totals[(int)key] - sum / count) / years[(int)key] / grade);
            }
        }

        return seen.Count == 0 ? None : new([.. effects.Select(effect => Math.Round(effect / grade))]);
    }

    public void Replace(Span<float> keys)
    {
        foreach (ref var key in keys)
        {
            key = Effects.Length == 0 ? 0 : (float)Effects[(int)key];
        }
    }
}
