using Almanac.Series.Evaluation;
using Almanac.Series.Insights;
using Almanac.Series.Tables;
using MathNet.Numerics.Statistics;

namespace Almanac.Models.Insights;

/// <summary>
/// Permutation importance (Breiman 2001), for any model. Where that shuffles single values, this swaps a run of rows for those of
/// another origin of the same group, so that a window keeps its shape and its scale.
/// </summary>
/// <param name="asked">The positions in the schema of the targets whose errors count.</param>
internal sealed class Permutation(Replay replay, int[] asked)
{
    private const int Seed = 1, MostDraws = 200, FewestDraws = 2, FewestDonors = 200;

    private readonly Problem problem = replay.Problem;
    private readonly int[] targets = [.. asked.Select(column => Array.IndexOf(replay.Problem.Targets, column))];

    /// <summary>Null if there was too little time, or too few origins had a truth.</summary>
    public Importance? Measure(bool heldOut, Func<bool> timeIsUp)
    {
        var (byColumn, byLag) = (Swap.ByColumn(problem, asked, replay.Lookback), Swap.ByLag(problem, replay.Lookback, replay.ReadsFuture));
        var (random, origins) = (new Random(Seed), problem.TestOrigins.ToArray());
        random.Shuffle(origins);

        // With few origins, each is drawn several times, with another donor.
        var draws = new List<(Origin Origin, double[] Errors)>();
        for (var draw = 0; draw < MostDraws && !timeIsUp(); draw++)
        {
            var origin = origins[draw % origins.Length];
            if (Errors(origin, Donor(origin, random), [null, .. byColumn, .. byLag], timeIsUp) is { } errors)
            {
                draws.Add((origin, errors));
            }
        }

        if (draws.Count < FewestDraws)
        {
            return null;
        }

        var byOrigin = draws.ToLookup(draw => draw.Origin, draw => draw.Errors);
        var columns = problem.Table.Schema.Columns;
        return new Importance(byOrigin.Average(own => own.Average(errors => errors[0])), byOrigin.Count, heldOut)
        {
            Columns =
            [
                .. byColumn.Zip(Rises(1), (swap, rise) => new ColumnImportance(
                    [.. swap.Columns.Select(column => columns[column].Name)], columns[swap.Columns[0]].Role, rise.Mean, rise.Error))
                    .OrderByDescending(column => column.Rise),
            ],
            Lags =
            [
                .. byLag.Zip(Rises(1 + byColumn.Count), (swap, rise) => new LagImportance(swap.FromLag, swap.ToLag, rise.Mean, rise.Error)),
            ],
        };

        IEnumerable<(double Mean, double Error)> Rises(int first) => Enumerable.Range(first, draws[0].Errors.Length - first).Select(swap =>
        {
            var rises = byOrigin.Count > 1
                ? byOrigin.Select(own => own.Average(errors => errors[swap] - errors[0])).ToList()
                : [.. draws.Select(draw => draw.Errors[swap] - draw.Errors[0])];
            return (rises.Mean(), rises.StandardDeviation() / Math.Sqrt(rises.Count));
        });
    }

    /// <summary>Another row from the held-out parts, or where those are short from the rows before them too.</summary>
    private int Donor(Origin origin, Random random)
    {
        var split = problem.Splits[origin.Group];
        var last = Math.Max(origin.Row, split.End - 1 - problem.Horizon.Length);
        var first = Math.Max(Math.Min(split.Validation - 1, last - FewestDonors), Math.Min(replay.Lookback - 1, last / 2));
        var donor = random.Next(first, last);
        return donor < origin.Row ? donor : Math.Min(donor + 1, last);
    }

    /// <summary>The error under each swap; null stands for none. The result is null if any cannot be had.</summary>
    private double[]? Errors(Origin origin, int donor, Swap?[] swaps, Func<bool> timeIsUp)
    {
        if (replay.Window(origin, origin) is not { } window)
        {
            return null;
        }

        var (errors, whole, row) = (new List<double>(), problem.Table.Groups[origin.Group], replay.RowIn(window, origin));
        foreach (var some in swaps.Chunk((int)Math.Max(1, Replay.ValuesAtOnce / ((long)window.Length * window.Columns.Length))))
        {
            if (timeIsUp())
            {
                return null;
            }

            SeriesGroup[] windows = [.. some.Select(swap => swap?.Apply(window, row, whole, donor) ?? window)];
            var forecasts = replay.Forecast(windows, [.. windows.Select((_, position) => (origin, position))]);
            errors.AddRange(forecasts.Chunk(replay.Width).Select(forecast => Error(origin, forecast)));
        }

        return errors.TrueForAll(double.IsFinite) ? [.. errors] : null;
    }

    private double Error(Origin origin, double[] forecast)
    {
        var (sum, count) = (0.0, 0);
        foreach (var target in targets)
        {
            var yardstick = problem.Yardsticks[origin.Group, target];
            var unit = yardstick.NaiveError > 0 ? yardstick.NaiveError : yardstick.Deviation;
            for (var step = 0; step < problem.Horizon.Steps; step++)
            {
                if (problem.Truth(origin.Group, target, origin.Row + problem.Horizon.FirstStep + step) is var truth && !double.IsNaN(truth))
                {
                    (sum, count) = (sum + Math.Abs(truth - forecast[step * problem.Targets.Length + target]) / unit, count + 1);
                }
            }
        }

        return sum / count;
    }
}
