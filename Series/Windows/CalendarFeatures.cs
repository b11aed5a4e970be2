using Almanac.Series.Seasons;

namespace Almanac.Series.Windows;

/// <summary>A row's places in some cycles, as sines and cosines. Saved networks rely on which there are, and on their order.</summary>
internal sealed class CalendarFeatures
{
    private readonly IReadOnlyList<Cycle> cycles;
    private readonly (int Cycle, int Turns)[] waves;

    public CalendarFeatures(IReadOnlyList<Cycle> cycles)
    {
        var withinDays = cycles.Any(cycle => cycle.Kind == CycleKind.TimeOfDay);
        this.cycles = cycles;
        waves = [.. cycles.SelectMany((cycle, i) => Enumerable.Range(1, Harmonics(cycle, withinDays)).Select(turns => (i, turns)))];
    }

    public int Count => 2 * waves.Length;

    public IEnumerable<string> Names =>
        from wave in waves
        from curve in (string[])["sine", "cosine"]
        select $"{Name(cycles[wave.Cycle])} {curve} {wave.Turns}";

    /// <param name="places">One for each cycle.</param>
    public void Write(ReadOnlySpan<int> places, Span<float> into)
    {
        for (var i = 0; i < waves.Length; i++)
        {
            var (cycle, turns) = waves[i];
            (into[2 * i], into[2 * i + 1]) = float.SinCosPi(2f * turns * places[cycle] / cycles[cycle].Places);
        }
    }

    // Rows finer than a day seldom follow the month, and its day would let a network tell each training date from all others.
    private static int Harmonics(Cycle cycle, bool withinDays) => Math.Min(cycle.Places / 2, cycle.Kind switch
    {
        CycleKind.DayOfMonth => withinDays ? 0 : 2,
        CycleKind.DayOfYear => withinDays ? 1 : 2,
        _ => 3,
    });

    private static string Name(Cycle cycle) => cycle.Kind switch
    {
        CycleKind.TimeOfDay => "time of day",
        CycleKind.Weekday => "weekday",
        CycleKind.DayOfMonth => "day of month",
        CycleKind.DayOfYear => "day of year",
        CycleKind.MonthOfYear => "month",
        _ => $"period {cycle.Places}",
    };
}
