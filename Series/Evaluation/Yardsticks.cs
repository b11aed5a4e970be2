namespace Almanac.Series.Evaluation;

/// <summary>What one series' errors are measured against, from its training rows.</summary>
/// <param name="Deviation">The population deviation; 1 for a constant series.</param>
/// <param name="NaiveError">The mean absolute difference at the shortest period; 0 when there is none to take.</param>
internal readonly record struct Yardstick(double Mean, double Deviation, double NaiveError);

internal sealed class Yardsticks
{
    private readonly Yardstick[,] series;

    public Yardsticks(Problem problem)
    {
        series = new Yardstick[problem.Splits.Count, problem.Targets.Length];
        var lag = problem.Shape.Periods is [var shortest, ..] ? shortest : 1;
        for (var group = 0; group < problem.Splits.Count; group++)
        {
            for (var target = 0; target < problem.Targets.Length; target++)
            {
                var rows = problem.Table.Groups[group].Columns[problem.Targets[target]].AsSpan(0, problem.Splits[group].Validation);
                series[group, target] = Measure(problem, rows, lag);
            }
        }

        // A group with no training rows has no z-units of its own, and borrows the others'.
        var trained = Enumerable.Range(0, problem.Splits.Count).ToLookup(group => problem.Splits[group].Validation > 0);
        for (var target = 0; target < problem.Targets.Length && trained[false].Any(); target++)
        {
            var others = trained[true].Select(group => series[group, target]).ToList();
            var borrowed = new Yardstick(others.Average(other => other.Mean), others.Average(other => other.Deviation), NaiveError: 0);
            foreach (var group in trained[false])
            {
                series[group, target] = borrowed;
            }
        }
    }

    public Yardstick this[int group, int target] => series[group, target];

    private static Yardstick Measure(Problem problem, ReadOnlySpan<double> rows, int lag)
    {
        var moments = default(Moments);
        foreach (var row in rows)
        {
            if (problem.Observed(row) is var value && !double.IsNaN(value))
            {
                moments.Add(value, value);
            }
        }

        // A series that repeats its period exactly, or is shorter than one, is measured against its last value instead.
        var naiveError = MeanDifference(problem, rows, lag);
        if (naiveError <= 1e-9 * moments.TruthDeviation)
        {
            naiveError = MeanDifference(problem, rows, 1);
        }

        return new Yardstick(moments.TruthMean, moments.TruthDeviation > 0 ? moments.TruthDeviation : 1, naiveError);
    }

    private static double MeanDifference(Problem problem, ReadOnlySpan<double> rows, int lag)
    {
        var (sum, count) = (0.0, 0);
        for (var row = lag; row < rows.Length; row++)
        {
            var difference = Math.Abs(problem.Observed(rows[row]) - problem.Observed(rows[row - lag]));
            if (!double.IsNaN(difference))
            {
                (sum, count) = (sum + difference, count + 1);
            }
        }

        return count == 0 ? 0 : sum / count;
    }
}
