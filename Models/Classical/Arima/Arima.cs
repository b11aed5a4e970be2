using Almanac.Models.Linear;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using Almanac.Tuning;

namespace Almanac.Models.Classical;

/// <summary>
/// Seasonal ARIMA (Box and Jenkins) for each target, as the position-attention paper compares with. Orders that are not set are
/// chosen in the manner of Hyndman and Khandakar: the differences by tests, the rest by a stepwise search on AICc. Unlike the usual
/// programs, it estimates by conditional least squares, over all groups at once, and forecasts from a window, not the whole past.
/// </summary>
internal sealed class Arima : ClosedFormModel
{
    private const string Automatic = "auto";
    private const int LongestDefaultPeriod = 336, DefaultRows = 168, DefaultSeasons = 6;

    private static readonly ChoiceParameter P = Order("p", "Autoregressive terms", 5);
    private static readonly ChoiceParameter D = Order("d", "Differences", 2);
    private static readonly ChoiceParameter Q = Order("q", "Moving-average terms", 5);
    private static readonly ChoiceParameter SeasonalP = Order("seasonal-p", "Seasonal autoregressive terms", 2);
    private static readonly ChoiceParameter SeasonalD = Order("seasonal-d", "Seasonal differences", 1);
    private static readonly ChoiceParameter SeasonalQ = Order("seasonal-q", "Seasonal moving-average terms", 2);
    private static readonly IntParameter Period = new("period", "Rows in a season; 1 removes the seasonal part", 1, Lookback.MostRows);
    private static readonly FlagParameter Drift = new("drift", "Whether a series differenced once may have a trend") { Default = true };

    public override string Name => "arima";

    public override string Summary => "A seasonal ARIMA for each series, with automatic orders";

    public override bool IsTriedByDefault => false;

    public override IReadOnlyList<Parameter> Parameters { get; } =
        [Lookback.Window, Period, P, D, Q, SeasonalP, SeasonalD, SeasonalQ, Drift];

    public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults.Over(Period, [.. Periods(shape).Take(2)]);

    public override Forecaster Load(SavedModel saved) =>
        new LinearForecaster(Regression.OfEachTarget(saved.Layout), saved.Configuration[Lookback.Window], saved.Horizon, saved.Weights);

    /// <summary>Chooses and estimates the process of one target. Null when too few values are left after differencing.</summary>
    /// <param name="groups">With NaN in their gaps.</param>
    public static ArimaProcess? Identify(double[][] groups, Configuration configuration, Func<bool> proceed)
    {
        var (series, period) = (new DifferencedSeries(groups), configuration[Period]);
        var (d, seasonalD) = (Allowed(D, configuration), Allowed(SeasonalD, configuration));
        var room = configuration[Lookback.Window] - d.Least;
        if (seasonalD.Least == 1 || (seasonalD.Most == 1 && period <= room && series.Mostly(rows => Stationarity.IsSeasonal(rows, period))))
        {
            (series, room) = (series.Differenced(period), room - period);
        }

        for (var taken = 0; taken < d.Least || (taken < Math.Min(d.Most, d.Least + room) && series.Mostly(Stationarity.Wanders)); taken++)
        {
            series = series.Differenced(1);
        }

        (int, int) constant = series.Differences switch { 0 => (1, 1), 1 when configuration[Drift] => (0, 1), _ => (0, 0) };
        (int, int)[] ranges = [.. new[] { P, Q, SeasonalP, SeasonalQ }.Select(order => Allowed(order, configuration)), constant];
        return series.Observed == 0 ? null : new OrderSearch(new ArmaEstimator(series, period, proceed), ranges, proceed).Best();
    }

    protected override Forecaster Fit(Trial trial, Origin[] origins, Func<bool> proceed)
    {
        var (window, horizon) = (trial.Configuration[Lookback.Window], trial.Problem.Horizon);
        var forecaster = new LinearForecaster(Regression.OfEachTarget(trial.Source.Layout), window, horizon, saved: null);
        for (var target = 0; target < trial.Source.Layout.Targets && proceed(); target++)
        {
            Identify(TrainingSeries.Of(trial, target), trial.Configuration, proceed)
                ?.WriteWeights(window, horizon, forecaster.WeightsOf(target));
        }

        return forecaster;
    }

    // A moving average forgets slowly, so the window is long.
    protected override Configuration Suit(Configuration configuration, ProblemShape shape)
    {
        configuration = configuration.OrDefault(Period, Periods(shape).First());
        var wanted = Math.Min(Math.Max(DefaultRows, DefaultSeasons * configuration[Period]), AffordableWindow(shape));
        return configuration.OrDefault(Lookback.Window, Math.Max(wanted, RowsDifferencedAway(configuration)));
    }

    protected override string? WhyInconsistent(Configuration configuration) =>
        RowsDifferencedAway(configuration) > configuration[Lookback.Window]
            ? $"Too short a window for the differences: needs {RowsDifferencedAway(configuration)}, has {configuration[Lookback.Window]}."
            : null;

    protected override double Bytes(Configuration configuration, FeatureLayout layout, Horizon horizon, long samples)
    {
        double window = configuration[Lookback.Window], lags = Allowed(SeasonalP, configuration).Most * configuration[Period];
        var weights = window * (horizon.Length + 4.0 * layout.Targets * horizon.Steps);
        return sizeof(double) * (window * window + 2 * lags * lags + weights + ArmaEstimator.ValuesPerRow * samples);
    }

    protected override int AffordableWindow(ProblemShape shape) => Lookback.Longest(shape);

    private static ChoiceParameter Order(string name, string summary, int most) =>
        new(name, summary, [Automatic, .. Enumerable.Range(0, most + 1).Select(order => $"{order}")]) { Default = Automatic };

    private static (int Least, int Most) Allowed(ChoiceParameter order, Configuration configuration) =>
        configuration[Period] == 1 && (order == SeasonalP || order == SeasonalD || order == SeasonalQ) ? (0, 0)
        : int.TryParse(configuration[order], out var set) ? (set, set)
        : (0, order.Choices.Count - 2);

    private static int RowsDifferencedAway(Configuration configuration) =>
        Allowed(D, configuration).Least + Allowed(SeasonalD, configuration).Least * configuration[Period];

    private static IEnumerable<int> Periods(ProblemShape shape) => shape.Periods.Where(rows => rows <= LongestDefaultPeriod).Append(1);
}
