using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using Almanac.Tuning;

namespace Almanac.Models.Baselines;

/// <summary>A fixed rule, applied to each series by itself in its own units.</summary>
internal abstract class Baseline : Model
{
    public sealed override ModelKind Kind => ModelKind.Baseline;

    public sealed override Fitted Fit(Trial trial) => new(Over(Rows(trial.Configuration)));

    public sealed override Forecaster Load(SavedModel saved) => Over(Rows(saved.Configuration));

    /// <summary>The rule over so many rows of history.</summary>
    protected Forecaster Over(int rows) => new Rule(this, rows);

    /// <summary>The rows of history that the rule reads.</summary>
    protected abstract int Rows(Configuration configuration);

    /// <summary>Forecasts one step. NaN, where the history is too short for the rule, gives way to the last value.</summary>
    /// <param name="history">Ends at the origin. NaN before the series' first value.</param>
    protected abstract double Forecast(ReadOnlySpan<double> history, int step);

    /// <summary>Whether every step has the same forecast, which is then computed once.</summary>
    protected virtual bool IsFlat => true;

    private sealed class Rule(Baseline baseline, int rows) : Forecaster
    {
        public override int Lookback => rows;

        public override int FewestRows => 1;

        public override void Forecast(WindowSource source, ReadOnlySpan<Origin> origins, Span<double> forecasts)
        {
            var (targets, steps, history) = (source.Layout.Targets, source.Horizon.Steps, new double[rows]);
            for (var i = 0; i < origins.Length; i++)
            {
                for (var target = 0; target < targets; target++)
                {
                    source.Unscaled(origins[i], target, origins[i].Row + 1 - rows, history);
                    var value = double.NaN;
                    for (var step = 0; step < steps; step++)
                    {
                        value = step > 0 && baseline.IsFlat ? value : baseline.Forecast(history, source.Horizon.FirstStep + step);
                        value = double.IsNaN(value) ? source.LastValue(origins[i], target) : value;
                        forecasts[(i * steps + step) * targets + target] = value;
                    }
                }
            }

            source.Transform.Bound(forecasts);
        }
    }
}
