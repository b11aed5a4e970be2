using Almanac.Series.Tables;

namespace Almanac.Series.Seasons;

/// <summary>
/// Finds seasons as sharp lines in the spectrum: first where the calendar expects them, then anywhere, on stronger evidence.
/// A mere multiple of a period has no line, and a harmonic is explained by the period that it divides. Series too short for
/// sharp lines are judged by their autocorrelation.
/// </summary>
internal sealed class Periods
{
    private const int UsualRows = 1 << 14;
    private const int MostRows = 1 << 16;
    private const int MostPeriods = 3;
    private const double LeastCycles = 3.5;
    private const double FalseAlarms = 0.002;
    private const double LeastCalendarShare = 0.003;
    private const double LeastShare = 0.03;
    private const double AboutAsWell = 0.7;
    private const double NearlyExact = 0.9;
    private const double LeastWeeklyRise = 0.02;
    private const double LeastWeeklyDeviations = 4.5;

    /// <summary>Harmonics up to this one shape their period, however strong; a later one can be a season of its own.</summary>
    private const int ShapingHarmonics = 4;

    private readonly Spectrum spectrum;
    private readonly double[] calendar;
    private readonly List<double> found = [];

    private Periods(Spectrum spectrum, double[] calendar) => (this.spectrum, this.calendar) = (spectrum, calendar);

    /// <summary>The seasonal periods of a table's targets, shortest first, from the first rows of each group.</summary>
    public static int[] Find(Table table, IReadOnlyList<int> rows)
    {
        var calendar = CalendarCycles.Of(table.Schema.Grid);
        var longest = (int)Math.Clamp(4 * calendar.LastOrDefault(), UsualRows, MostRows);
        if (Changes.Sample(table, rows, longest) is not [_, ..] sample)
        {
            return [];
        }

        var periods = new Periods(new Spectrum(sample), calendar);
        periods.AddCalendarCycles();
        var isOnCalendar = periods.found.Count > 0;
        periods.AddOtherLines();
        if (!isOnCalendar)
        {
            periods.ConsultAutocorrelation();
        }

        periods.AddWeekOfDays();
        return [.. periods.found.Take(MostPeriods).Select(period => (int)Math.Round(period)).Distinct().Order()];
    }

    private void AddCalendarCycles()
    {
        foreach (var cycle in calendar.Where(cycle => 2 * cycle <= spectrum.Length + 1))
        {
            // Slow drift can drown the line of a week, while its harmonics still show the weekend. The sixth lies so close to
            // the day's own line that it takes many weeks to part them.
            var harmonics = !found.Exists(shorter => cycle % shorter == 0) ? 1 : spectrum.Length < 8 * cycle ? 3 : 6;
            if (Enumerable.Range(1, harmonics).Select(k => k / cycle)
                .Any(line => spectrum.Share(line) >= LeastCalendarShare && spectrum.Chance(line) < FalseAlarms))
            {
                found.Add(cycle);
            }
        }
    }

    private void AddOtherLines()
    {
        var lines = spectrum.Peaks(LeastCycles * spectrum.Resolution)
            .Where(line => spectrum.Share(line) >= LeastShare && spectrum.Chance(line) * spectrum.Length < FalseAlarms)
            .ToList();

        // Slowest first, so that a period is known before its harmonics come up.
        foreach (var line in lines.Where(line => !lines.Exists(other => IsSideband(line, other))))
        {
            if (!found.Exists(period => Explains(period, line)) && WholePeriod(line) is { } period)
            {
                found.Add(period);
            }
        }
    }

    /// <summary>A season that swells and fades has weaker lines close beside its own.</summary>
    private bool IsSideband(double line, double other) =>
        Math.Abs(line - other) < Math.Max(0.16 * other, 2 * spectrum.Resolution)
        && spectrum.LevelPower(other) > spectrum.LevelPower(line);

    private bool Explains(double period, double line)
    {
        var harmonic = Math.Max(1, Math.Round(line * period));
        if (Math.Abs(line - harmonic / period) > Math.Max(spectrum.Resolution, 0.05 / period))
        {
            return false;
        }

        // The day is the week's seventh harmonic, but towers over the sixth and the eighth, and is too strong for a corner
        // of the week's shape, whose harmonics would fade with the square of their number.
        var beside = new[] { Math.Max(harmonic - 1, 1), harmonic + 1 }.Max(k => spectrum.LevelPower(Math.Min(k / period, 0.5)));
        var power = spectrum.LevelPower(line);
        return harmonic <= ShapingHarmonics || power < 5 * beside
            || power * harmonic * harmonic < 4 * spectrum.LevelPower(1 / period);
    }

    /// <summary>The whole number of rows near a line whose harmonics gather most power; they pin down a slow line.</summary>
    private int? WholePeriod(double line)
    {
        var slack = Math.Max(spectrum.Resolution / 4, 0.02 * line);
        var (least, most) = ((int)Math.Ceiling(1 / (line + slack)), (int)Math.Floor(1 / (line - slack)));
        var harmonics = Enumerable.Range(1, Math.Clamp(most / 2, 1, 8));
        return least > most
            ? null
            : Enumerable.Range(least, most - least + 1)
                .MaxBy(period => harmonics.Sum(k => spectrum.Power((double)k / period) / (k * k)));
    }

    /// <summary>Adds the period when no line was clear, or when the clear ones were only its harmonics.</summary>
    private void ConsultAutocorrelation()
    {
        var lags = spectrum.Autocorrelation((int)(spectrum.Length + 1) / 2 + 1);
        if (FirstRepeat(lags) is not { } repeat)
        {
            return;
        }

        var onlyHarmonics = found.TrueForAll(period =>
            repeat % period == 0 && lags[(int)period].Correlation < AboutAsWell * lags[repeat].Correlation);
        if (found.Count == 0 || (onlyHarmonics && repeat <= 6 * found.Max()))
        {
            found.Clear();
            found.Add(repeat);
        }
    }

    /// <summary>
    /// A weekend that mostly alters the shape of the day spreads over many weak lines. It still shows in the rows being more like
    /// those a week before than those half a week nearer or further. Without times, a lone period is taken for a day.
    /// </summary>
    private void AddWeekOfDays()
    {
        if (found is not [var day] || !double.IsInteger(day))
        {
            return;
        }

        var days = calendar switch { [] => 7, [var first, var week] when first == day => week / day, _ => 0 };
        if (days < 4 || !double.IsInteger(days) || spectrum.Length < 2.5 * days * day)
        {
            return;
        }

        var lags = spectrum.Autocorrelation((int)(2 * days * day));
        double[] halves = [Math.Floor(days / 2), Math.Ceiling(days / 2)];
        double[] beside = [.. halves.SelectMany(half => new[] { half, days + half }).Select(apart => lags[(int)(apart * day)].Correlation)];
        var (correlation, pairs) = lags[(int)(days * day)];

        // Only the part of the changes that does not repeat daily can lift a lag by chance.
        var needed = Math.Max(LeastWeeklyRise, LeastWeeklyDeviations * (1 - beside.Average()) / Math.Sqrt(pairs));
        if (correlation > beside.Max() && correlation > beside.Average() + needed)
        {
            found.Add(days * day);
        }
    }

    /// <summary>The shortest lag at which the changes repeat beyond chance, and about as well as at any lag.</summary>
    private int? FirstRepeat((double Correlation, int Pairs)[] lags)
    {
        var (repeats, trough) = (new List<int>(), 1.0);
        for (var lag = 2; lag < lags.Length - 1; lag++)
        {
            var (correlation, pairs) = lags[lag];
            var needed = calendar.Any(cycle => Math.Round(cycle) == lag) ? 2.7 / Math.Sqrt(pairs)
                : pairs < 14 ? double.PositiveInfinity
                : pairs < 2 * lag ? NearlyExact
                : Math.Min(4.2 / Math.Sqrt(pairs), NearlyExact);
            trough = Math.Min(trough, lags[lag - 1].Correlation);
            if (trough < 0 && correlation > Math.Max(0.5, needed)
                && correlation > Math.Max(lags[lag - 1].Correlation, lags[lag + 1].Correlation))
            {
                repeats.Add(lag);
            }
        }

        var best = repeats.Select(lag => lags[lag].Correlation).DefaultIfEmpty().Max();
        return repeats.Count == 0 ? null : repeats.First(lag => lags[lag].Correlation >= AboutAsWell * best);
    }
}
