using Almanac.Series.Evaluation;
using Almanac.Series.Tables;
using Almanac.Series.Windows;

namespace Almanac.Models;

/// <summary>A loaded model with its input transform. Any number of threads may use it at once.</summary>
internal sealed class Predictor(
    Forecaster forecaster, InputTransform transform, Horizon horizon, Covariates covariates) : IDisposable
{
    private readonly Lock gate = new();
    private int running;
    private bool disposed;

    public Horizon Horizon => horizon;

    /// <summary>The rows of history that a forecast reads.</summary>
    public int Lookback { get; } = forecaster.Lookback;

    /// <summary>Whether a forecast reads the known covariates of the forecast rows.</summary>
    public bool UsesKnown { get; } = covariates.HasFlag(Covariates.Known) && transform.Layout.Known > 0;

    /// <summary>
    /// Forecasts from each group's last row of history, laid out [group, step, target], in the data's own units.
    /// </summary>
    /// <param name="recent">Later rows hold the known covariates' future; where it is absent, the last value serves.</param>
    /// <exception cref="InputException">The columns are not those of training.</exception>
    public double[] Forecast(Table recent)
    {
        var (source, targets) = (new WindowSource(recent, transform, horizon), recent.Schema.Targets);
        Origin[] origins = [.. recent.Groups.Select((group, position) => new Origin(position, group.HistoryLength(targets) - 1))];
        var forecasts = new double[origins.Length * horizon.Steps * source.Layout.Targets];
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            running++;
        }

        try
        {
            forecaster.Forecast(source, origins, forecasts);
            return forecasts;
        }
        finally
        {
            lock (gate)
            {
                running--;
                ReleaseIfIdle();
            }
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

    private void ReleaseIfIdle()
    {
        if (disposed && running == 0)
        {
            forecaster.Dispose();
        }
    }
}
