using Almanac.Models.Files;
using Almanac.Models.Linear;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Seasons;
using Almanac.Series.Windows;
using Almanac.Tuning;
using MathNet.Numerics.Statistics;

namespace Almanac.Models.Smoothing;

/// <summary>
/// A model that estimates a few parameters for each series, and keeps no state: a forecast smooths the newest rows anew. The
/// window is only a limit, so shorter series are read whole.
/// </summary>
internal abstract class SmoothingModel : Model
{
    private const int DefaultRows = 300, DefaultSeasons = 8, LongestPeriod = 400, FewestValues = 4, ShortRows = 500;
    private const string WeightsName = "parameters";

    protected static IntParameter Period { get; } = new("period", "Rows in a season; 1 for none", 1, Lookback.MostRows);

    public sealed override ModelKind Kind => ModelKind.ClosedForm;

    /// <summary>The parameters that repeat the last value. The first one names a form; the rest are numbers.</summary>
    protected abstract double[] Naive { get; }

    /// <summary>About the passes over a series' rows that estimating takes.</summary>
    protected abstract int EstimationPasses { get; }

    public override Space SearchSpace(ProblemShape shape)
    {
        var rows = Math.Min(Complete(Configuration.Empty, shape)[Lookback.Window], Math.Max(shape.TrainingRows, 16));
        return Space.Of(DefaultGrid(shape)).Between(Lookback.Window, rows / 4, 2 * rows, logarithmic: true);
    }

    public sealed override double Promise(ProblemShape shape) => shape.HasBinaryTargets ? 0.02
        : shape.TotalTrainingRows / shape.Groups <= ShortRows ? 0.8
        : shape.Periods.Count == 0 ? 0.3
        : 0.1;

    public sealed override double Seconds(Configuration configuration, ProblemShape shape)
    {
        var rows = Math.Min(shape.TotalTrainingRows / shape.Groups, RowsToEstimateFrom(configuration));
        return 0.05 + 1e-8 * shape.Groups * shape.Targets * EstimationPasses * (rows + 50) + ScoringSeconds(configuration, shape);
    }

    public sealed override string? WhyUnfit(Configuration configuration, ProblemShape shape) => null;

    public sealed override Fitted? Fit(Trial trial)
    {
        var (source, watch, index) = (trial.Source, new ClosedFormWatch(trial.Host), new SeriesIndex(trial.Source.Transform));
        trial.Host.ExpectScoring(ScoringSeconds(trial.Configuration, trial.Problem.Shape));
        var fitted = new double[]?[index.Count + 1];
        for (var series = 0; series < source.Groups * source.Layout.Targets && watch.Proceed(); series++)
        {
            var (group, target) = Math.DivRem(series, source.Layout.Targets);
            if (index.Of(source, group, target) is { } number)
            {
                fitted[number] ??= Estimate(trial, group, target);
            }
        }

        var typical = Typical([.. fitted.OfType<double[]>()]);
        return watch.Suspended ? null : new(new Smoother(this, trial.Configuration, index, [.. fitted.SelectMany(own => own ?? typical)]));
    }

    public sealed override Forecaster Load(SavedModel saved)
    {
        var index = new SeriesIndex(saved.Transform);
        var parameters = StoredArray.Find(saved.Weights, WeightsName, index.Count + 1, Naive.Length).ToDoubles();
        return new Smoother(this, saved.Configuration, index, parameters);
    }

    /// <summary>The periods found. Short data may hide the calendar's, so with none that one is offered to the model's own test.</summary>
    protected static ParameterValue[] Periods(ProblemShape shape)
    {
        var calendar = shape.Cycles is [{ Kind: CycleKind.Weekday or CycleKind.MonthOfYear } first, ..] ? first.Places : 1;
        return [.. shape.Periods.Where(rows => rows <= LongestPeriod).Take(2).DefaultIfEmpty(calendar)];
    }

    protected static bool IsMostlyZero(double[] rows) => 2 * rows.AsSpan().Count(0.0) > rows.Length;

    protected sealed override Configuration Suit(Configuration configuration, ProblemShape shape)
    {
        configuration = configuration.OrDefault(Period, Periods(shape)[0]);
        return configuration.OrDefault(Lookback.Window, Math.Clamp(DefaultSeasons * configuration[Period], DefaultRows, Lookback.MostRows));
    }

    /// <param name="rows">With their gaps filled. They vary.</param>
    /// <param name="observed">1 for a row whose error counts, and 0 for a filled one.</param>
    protected abstract double[] Estimate(double[] rows, double[] observed, Configuration configuration);

    /// <summary>Forecasts steps 1 onwards from the last of some rows, which vary.</summary>
    protected abstract void Forecast(ReadOnlySpan<double> rows, ReadOnlySpan<double> parameters, int period, Span<double> into);

    private static int RowsToEstimateFrom(Configuration configuration) => Math.Max(configuration[Lookback.Window], DefaultRows);

    private static double ScoringSeconds(Configuration configuration, ProblemShape shape) => 2e-8 * shape.ScoredOrigins * shape.Targets
        * (Math.Min(configuration[Lookback.Window], shape.TotalTrainingRows / shape.Groups) + shape.Horizon.Length);

    /// <summary>The newest rows, from the series' first value on.</summary>
    private static Span<double> History(WindowSource source, Origin origin, int target, double[] room)
    {
        var rows = room.AsSpan(0, Math.Min(room.Length, origin.Row + 1));
        source.Unscaled(origin, target, origin.Row + 1 - rows.Length, rows);
        return rows.TrimStart(double.NaN);
    }

    private double[]? Estimate(Trial trial, int group, int target)
    {
        var end = trial.Problem.Splits[group].Validation;
        var room = new double[Math.Min(end, RowsToEstimateFrom(trial.Configuration))];
        double[] rows = end == 0 ? [] : [.. History(trial.Source, new(group, end - 1), target, room)];
        var truths = Enumerable.Range(end - rows.Length, rows.Length).Select(row => trial.Problem.Truth(group, target, row));
        double[] observed = [.. truths.Select(truth => double.IsNaN(truth) ? 0 : 1)];
        return observed.Sum() >= FewestValues && rows.AsSpan().ContainsAnyExcept(rows[0])
            ? Estimate(rows, observed, trial.Configuration)
            : null;
    }

    /// <summary>For series with nothing to estimate from: the commonest form, with the medians of its parameters.</summary>
    private double[] Typical(double[][] fitted) => fitted.GroupBy(own => own[0]).MaxBy(form => form.Count()) is { } commonest
        ? [.. Enumerable.Range(0, Naive.Length).Select(position => commonest.Select(own => own[position]).Median())]
        : Naive;

    /// <param name="parameters">Laid out [series, parameter], with the typical ones last.</param>
    private sealed class Smoother(SmoothingModel model, Configuration configuration, SeriesIndex index, double[] parameters) : Forecaster
    {
        private readonly int count = model.Naive.Length, period = configuration[Period];

        public override int Lookback { get; } = configuration[Models.Lookback.Window];

        public override int FewestRows => Math.Min(Lookback, FewestValues);

        public override IReadOnlyDictionary<string, StoredArray> Weights() =>
            new Dictionary<string, StoredArray> { [WeightsName] = StoredArray.Of(parameters, index.Count + 1, count) };

        public override void Forecast(WindowSource source, ReadOnlySpan<Origin> origins, Span<double> forecasts)
        {
            var (targets, horizon) = (source.Layout.Targets, source.Horizon);
            var (room, ahead) = (new double[Lookback], new double[horizon.Length]);
            for (var i = 0; i < origins.Length; i++)
            {
                for (var target = 0; target < targets; target++)
                {
                    var rows = History(source, origins[i], target, room);
                    var last = source.LastValue(origins[i], target);
                    Array.Fill(ahead, last);
                    if (rows.ContainsAnyExcept(last))
                    {
                        var series = index.Of(source, origins[i].Group, target) ?? index.Count;
                        model.Forecast(rows, parameters.AsSpan(series * count, count), period, ahead);
                    }

                    for (var step = 0; step < horizon.Steps; step++)
                    {
                        var value = ahead[horizon.FirstStep + step - 1];
                        forecasts[(i * horizon.Steps + step) * targets + target] = double.IsFinite(value) ? value : last;
                    }
                }
            }

            source.Transform.Bound(forecasts);
        }
    }
}
