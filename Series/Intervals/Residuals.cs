using Almanac.Series.Evaluation;

namespace Almanac.Series.Intervals;

/// <summary>One series' absolute errors from one origin, by step; NaN where there is no truth.</summary>
internal readonly record struct Miss(int Row, double Volatility, ReadOnlyMemory<double> Errors);

/// <summary>A model's errors on rows that it was not trained on, kept to calibrate its intervals.</summary>
internal sealed class Residuals(Problem problem) : IForecastTally
{
    /// <summary>Of each part.</summary>
    private const long AmpleValues = 500_000;

    private readonly List<Miss>?[] series = new List<Miss>?[problem.Splits.Count * problem.Targets.Length];
    private readonly int every = problem.StrideFor(problem.Shape.ScoredOrigins / 2, AmpleValues);
    private long seen;

    public Problem Problem => problem;

    public Volatility Volatility { get; } = Volatility.For(problem.Shape);

    /// <summary>By group × targets + target, oldest first.</summary>
    public IReadOnlyList<Miss> this[int position] => series[position] ?? [];

    public void Add(ReadOnlySpan<Origin> origins, ReadOnlySpan<double> forecasts)
    {
        var (targets, steps) = (problem.Targets.Length, problem.Horizon.Steps);
        for (var i = 0; i < origins.Length; i++)
        {
            if (seen++ % every != 0)
            {
                continue;
            }

            var (origin, errors) = (origins[i], new double[targets * steps]);
            for (var target = 0; target < targets; target++)
            {
                var column = problem.Table.Groups[origin.Group].Columns[problem.Targets[target]];
                for (var step = 0; step < steps; step++)
                {
                    var truth = problem.Observed(column[origin.Row + problem.Horizon.FirstStep + step]);
                    errors[target * steps + step] = Math.Abs(truth - forecasts[(i * steps + step) * targets + target]);
                }

                if (errors.AsMemory(target * steps, steps) is var own && own.Span.ContainsAnyExcept(double.NaN))
                {
                    var volatility = Volatility.At(column.AsSpan(0, origin.Row + 1), problem.Protocol.Fill);
                    (series[origin.Group * targets + target] ??= []).Add(new Miss(origin.Row, volatility, own));
                }
            }
        }
    }
}
