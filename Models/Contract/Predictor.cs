using Almanac.Series.Evaluation;
using Almanac.Series.Intervals;
using Almanac.Series.Tables;
using Almanac.Series.Windows;

namespace Almanac.Models;

/// <summary>A loaded model with its input transform. Any number of threads may use it at once.</summary>
internal sealed class Predictor : IDisposable
{
    private readonly Lock gate = new();
    private readonly Forecaster forecaster;
    private readonly InputTransform transform;
    private readonly Calibration? calibration;
    private readonly HashSet<int> unfloored;
    private int running;
    private bool disposed;

    public Predictor(ModelFile file)
    {
        (transform, calibration, Horizon, Levels) =
            (file.Manifest.Transform, file.Calibration, file.Manifest.Horizon, file.Manifest.Levels);
        unfloored = [.. file.Manifest.Unfloored];
        UsesKnown = file.Covariates.HasFlag(Covariates.Known) && transform.Columns.Any(column => column.Role == ColumnRole.Known);
        forecaster = file.LoadForecaster();
        Lookback = Math.Max(forecaster.Lookback, calibration?.Volatility is var (lag, changes) ? lag + changes : 0);
    }

    public Horizon Horizon { get; }

    /// <summary>The levels that its search asked for.</summary>
    public IReadOnlyList<double> Levels { get; }

    /// <summary>The rows of history that a forecast and its intervals read.</summary>
    public int Lookback { get; }

    /// <summary>A group with fewer rows of history is forecast by a baseline.</summary>
    public int FewestRows => forecaster.FewestRows;

    /// <summary>Whether a forecast reads the known covariates of the forecast rows.</summary>
    public bool UsesKnown { get; }

    /// <summary>The values alone of <see cref="Predict"/>.</summary>
    public double[] Forecast(Table recent) => Predict(recent, []).Values;

    /// <summary>Forecasts from each group's last row of history.</summary>
    /// <param name="recent">Later rows hold the known covariates' future; where it is absent, the last value serves.</param>
    /// <param name="levels">In rising order.</param>
    /// <exception cref="InputException">The columns are not those of training.</exception>
    public Prediction Predict(Table recent, IReadOnlyList<double> levels)
    {
        var (source, targets) = (new WindowSource(recent, transform, Horizon), transform.Layout.Targets);
        Origin[] origins = [.. NewestOrigins(recent)];
        var values = new double[origins.Length * Horizon.Steps * targets];
        using (Held())
        {
            forecaster.ForecastAny(source, origins, values);
        }

        int?[] known = [.. recent.Groups.Select(group => transform.PositionOf(group.Id))];
        var floors = new Floors(recent, (group, target) => known[group] is { } own && unfloored.Contains(own * targets + target));
        floors.Raise(origins, values);
        return new Prediction(
            values,
            calibration is null ? [] : [.. levels.Select(level => BandAt(level, calibration))],
            [.. origins.Where(origin => forecaster.IsTooShort(source, origin)).Select(origin => origin.Group)]);

        Band BandAt(double level, Calibration widths)
        {
            var (band, halves) = (new Band(level, new double[values.Length], new double[values.Length]), new double[Horizon.Steps]);
            foreach (var (group, row) in origins)
            {
                for (var target = 0; target < targets; target++)
                {
                    var seen = recent.Groups[group].Columns[transform.Columns[target].Position].AsSpan(0, row + 1);
                    widths.HalfWidths(
                        known[group] * targets + target ?? widths.Stranger, widths.Volatility.At(seen, transform.Fill), level, halves);
                    for (var step = 0; step < halves.Length; step++)
                    {
                        var i = (group * halves.Length + step) * targets + target;
                        (band.Lower[i], band.Upper[i]) = (values[i] - halves[step], values[i] + halves[step]);
                    }
                }
            }

            floors.Raise(origins, band.Lower);
            return band;
        }
    }

    /// <summary>
    /// The sizes of a group's errors on held-out rows, whatever the volatility now, laid out [step, target]. Empty for 0/1 targets, and
    /// for a group that it was not trained on.
    /// </summary>
    public double[] UsualErrors(string? group)
    {
        var targets = transform.Layout.Targets;
        return calibration is not null && transform.PositionOf(group) is { } own
            ? [.. Enumerable.Range(0, Horizon.Steps * targets).Select(i => calibration.Usual(own * targets + i % targets, i / targets))]
            : [];
    }

    /// <summary>Where the first group's forecast looks. Empty for a model without attention.</summary>
    /// <exception cref="InputException">The columns are not those of training.</exception>
    public IReadOnlyList<Attention> Explain(Table recent)
    {
        using var hold = Held();
        return forecaster.Explain(new WindowSource(recent, transform, Horizon), NewestOrigins(recent).First());
    }

    /// <summary>Keeps it usable, even past <see cref="Dispose"/>, until the hold is disposed. Null if it is too late for that.</summary>
    public Hold? TryHold()
    {
        lock (gate)
        {
            if (disposed && running == 0)
            {
                return null;
            }

            running++;
            return new Hold(this);
        }
    }

    /// <summary>
    /// Forecasts that are under way finish first, since freeing native weights under them would end the process.
    /// </summary>
    public void Dispose()
    {
        lock (gate)
        {
            disposed = true;
            ReleaseIfIdle();
        }
    }

    private static IEnumerable<Origin> NewestOrigins(Table recent)
    {
        var targets = recent.Schema.Targets;
        return recent.Groups.Select((group, position) => new Origin(position, group.HistoryLength(targets) - 1));
    }

    private void ReleaseIfIdle()
    {
        if (disposed && running == 0)
        {
            forecaster.Dispose();
        }
    }

    private Hold Held() => TryHold() ?? throw new ObjectDisposedException(nameof(Predictor));

    internal sealed class Hold(Predictor predictor) : IDisposable
    {
        public Predictor Predictor => predictor;

        public void Dispose()
        {
            lock (predictor.gate)
            {
                predictor.running--;
                predictor.ReleaseIfIdle();
            }
        }
    }
}
