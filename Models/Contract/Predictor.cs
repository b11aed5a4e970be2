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
        var source = new WindowSource(recent, transform, horizon);
        Origin[] origins = [.. NewestOrigins(recent)];
        var forecasts = new double[origins.Length * horizon.Steps * source.Layout.Targets];
        using var use = new Use(this);
        forecaster.Forecast(source, origins, forecasts);
        return forecasts;
    }

    /// <summary>Where the first group's forecast looks. Empty for a model without attention.</summary>
    /// <exception cref="InputException">The columns are not those of training.</exception>
    public IReadOnlyList<Attention> Explain(Table recent)
    {
        using var use = new Use(this);
        return forecaster.Explain(new WindowSource(recent, transform, horizon), NewestOrigins(recent).First());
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

    /// <summary>Keeps the forecaster's weights alive while it lasts.</summary>
    private readonly struct Use : IDisposable
    {
        private readonly Predictor predictor;

        public Use(Predictor predictor)
        {
            this.predictor = predictor;
            lock (predictor.gate)
            {
                ObjectDisposedException.ThrowIf(predictor.disposed, predictor);
                predictor.running++;
            }
        }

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
