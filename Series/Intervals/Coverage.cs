using Almanac.Series.Evaluation;

namespace Almanac.Series.Intervals;

/// <summary>Counts how many true values lie inside a model's intervals.</summary>
internal sealed class Coverage(Problem problem, Calibration calibration, IReadOnlyList<double> levels) : IForecastTally
{
    private readonly long[] inside = new long[levels.Count];
    private long scored;

    /// <summary>By keys such as coverage80, as shares.</summary>
    public IEnumerable<KeyValuePair<string, double?>> Scores =>
        levels.Select((level, i) => KeyValuePair.Create(Levels.CoverageKey(level), (double?)inside[i] / scored));

    public void Add(ReadOnlySpan<Origin> origins, ReadOnlySpan<double> forecasts)
    {
        var (targets, steps) = (problem.Targets.Length, problem.Horizon.Steps);
        var (errors, halves) = (new double[steps], new double[steps]);
        for (var i = 0; i < origins.Length; i++)
        {
            var origin = origins[i];
            for (var target = 0; target < targets; target++)
            {
                var column = problem.Table.Groups[origin.Group].Columns[problem.Targets[target]];
                for (var step = 0; step < steps; step++)
                {
                    var truth = problem.Observed(column[origin.Row + problem.Horizon.FirstStep + step]);
                    errors[step] = truth < problem.Floors.At(origin, target)
                        ? double.PositiveInfinity
                        : Math.Abs(truth - forecasts[(i * steps + step) * targets + target]);
                    scored += double.IsNaN(truth) ? 0 : 1;
                }

                var volatility = calibration.Volatility.At(column.AsSpan(0, origin.Row + 1), problem.Protocol.Fill);
                for (var level = 0; level < levels.Count; level++)
                {
                    calibration.HalfWidths(origin.Group * targets + target, volatility, levels[level], halves);
                    for (var step = 0; step < steps; step++)
                    {
                        inside[level] += errors[step] <= halves[step] ? 1 : 0;
                    }
                }
            }
        }
    }
}
