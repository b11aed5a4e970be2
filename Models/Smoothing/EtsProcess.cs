namespace Almanac.Models.Smoothing;

/// <summary>The level, slope and season of exponential smoothing, and how fast each follows the errors.</summary>
/// <param name="Phi">What is left of the slope after a row: 1 for a plain trend, and 0 for none.</param>
internal readonly record struct EtsProcess(double Alpha, double Beta, double Gamma, double Phi)
{
    /// <summary>Smooths the rows backwards, from their overall slope, to find the state before the first.</summary>
    public (double Level, double Slope) Backcast(Decomposition parts, double overallSlope)
    {
        var rows = parts.Adjusted;
        var (level, slope) = (0.0, Phi == 0 ? 0 : overallSlope);
        for (var row = 0; row < rows.Length; row++)
        {
            level += rows[row];
        }

        level = level / rows.Length + slope * (rows.Length - 1) / 2;
        for (var row = rows.Length - 1; row >= 0; row--)
        {
            var error = rows[row] - level;
            slope -= Beta * error;
            level += Alpha * error - slope;
        }

        return (level, slope);
    }

    /// <summary>Writes each row's forecast from the row before, and then those of the rows after the last.</summary>
    /// <param name="start">The state before the first row. The season starts as that of <paramref name="parts"/>.</param>
    /// <param name="fitted">Empty if they are not wanted.</param>
    public void Run(
        ReadOnlySpan<double> rows, Decomposition parts, (double Level, double Slope) start, Span<double> fitted, Span<double> ahead)
    {
        var ((level, slope), season, place) = (start, parts.Season.ToArray(), 0);
        var (multiplies, gamma) = (parts.Form == SeasonForm.Multiplicative, parts.Form == SeasonForm.None ? 0 : Gamma);
        for (var row = 0; row < rows.Length; row++, place = parts.Next(place))
        {
            slope *= Phi;
            level += slope;
            var forecast = parts.Restore(level, season[place]);
            if (row < fitted.Length)
            {
                fitted[row] = forecast;
            }

            var error = rows[row] - forecast;
            var adjusted = multiplies ? error / season[place] : error;
            season[place] += !multiplies ? gamma * error : level > 0 ? gamma * error / level : 0;
            (level, slope) = (level + Alpha * adjusted, slope + Beta * adjusted);
        }

        for (var step = 0; step < ahead.Length; step++, place = parts.Next(place))
        {
            slope *= Phi;
            level += slope;
            ahead[step] = parts.Restore(level, season[place]);
        }
    }
}
