using Almanac.Series.Evaluation;
using Almanac.Series.Tables;

namespace Almanac.Series.Insights;

/// <summary>Some of a forecast's inputs, to be replaced by those of another origin.</summary>
/// <param name="Columns">Positions in the schema.</param>
/// <param name="FromLag">The oldest row, counted back from the origin. Only known covariates have values at negative lags.</param>
internal sealed record Swap(int[] Columns, int FromLag, int ToLag)
{
    private const int MostCovariates = 16, MostTargets = 12, SingleLags = 12;

    /// <summary>One a column while there are few, and else blocks of neighbours. Targets that are asked about stand apart.</summary>
    public static List<Swap> ByColumn(Problem problem, int[] asked, int lookback)
    {
        var schema = problem.Table.Schema;
        return
        [
            .. Blocks(asked, MostTargets)
                .Concat(Blocks([.. problem.Targets.Except(asked)], MostTargets))
                .Concat(Blocks([.. schema.Positions(ColumnRole.Past).Intersect(problem.Inputs)], MostCovariates))
                .Concat(Blocks([.. schema.Positions(ColumnRole.Known).Intersect(problem.Inputs)], MostCovariates))
                .Select(columns => new Swap(columns, lookback - 1, -problem.Horizon.Length)),
        ];
    }

    /// <summary>Bands that double in length, cut where the rows begin and end that lie one period before the forecast's.</summary>
    public static List<Swap> ByLag(Problem problem, int lookback, bool withFuture)
    {
        var horizon = problem.Horizon;
        var edges = Enumerable.Range(0, lookback <= SingleLags ? lookback : 1)
            .Concat(Enumerable.Range(0, 31).Select(power => 1 << power))
            .Concat(problem.Shape.Periods.SelectMany(period => new[] { period - horizon.Length, period - horizon.FirstStep + 1 }))
            .Where(lag => lag >= 0 && lag < lookback).Append(lookback).Distinct().Order().ToList();
        int[] known = [.. problem.Table.Schema.Positions(ColumnRole.Known).Intersect(problem.Inputs)];
        Swap[] future = withFuture && known.Length > 0 ? [new(known, -1, -horizon.Length)] : [];
        return [.. future, .. edges.Zip(edges.Skip(1), (newest, end) => new Swap(problem.Inputs, end - 1, newest))];
    }

    /// <summary>The window with the donor's values, wherever both have one, so that gaps stay as they are.</summary>
    /// <param name="origin">A row of the window.</param>
    /// <param name="donor">The row of <paramref name="whole"/> that stands in for it.</param>
    public SeriesGroup Apply(SeriesGroup window, int origin, SeriesGroup whole, int donor)
    {
        var columns = (double[][])window.Columns.Clone();
        var newest = Math.Max(ToLag, Math.Max(origin - window.Length, donor - whole.Length) + 1);
        foreach (var column in Columns)
        {
            var values = columns[column] = [.. columns[column]];
            for (var lag = newest; lag <= Math.Min(FromLag, Math.Min(origin, donor)); lag++)
            {
                if (whole.Columns[column][donor - lag] is var other && !double.IsNaN(other) && !double.IsNaN(values[origin - lag]))
                {
                    values[origin - lag] = other;
                }
            }
        }

        return new SeriesGroup(window.Id, window.Start, columns);
    }

    private static int[][] Blocks(int[] columns, int most) => [.. columns.Chunk(Math.Max(1, (columns.Length + most - 1) / most))];
}
