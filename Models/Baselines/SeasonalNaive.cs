using Almanac.Series.Evaluation;
using Almanac.Tuning;

namespace Almanac.Models.Baselines;

internal sealed class SeasonalNaive : Baseline
{
    private static readonly IntParameter Period = new("period", "Rows in a season", 1, Lookback.MostRows);

    public override string Name => "seasonal-naive";

    public override string Summary => "Repeats the last season";

    public override IReadOnlyList<Parameter> Parameters { get; } = [Period];

    protected override bool IsFlat => false;

    public static Forecaster Repeating(int period) => new SeasonalNaive().Over(period);

    public override Grid DefaultGrid(ProblemShape shape) =>
        Grid.Defaults.Over(Period, shape.Periods.Select(period => (ParameterValue)period));

    public override string? WhyUnfit(Configuration configuration, ProblemShape shape) =>
        Lookback.WhyTooFewRows($"period {Rows(configuration)}", Rows(configuration), shape);

    protected override Configuration Suit(Configuration configuration, ProblemShape shape) =>
        configuration.OrDefault(Period, shape.Periods is [var shortest, ..] ? shortest : 1);

    protected override int Rows(Configuration configuration) => configuration[Period];

    protected override double Forecast(ReadOnlySpan<double> history, int step) => history[(step - 1) % history.Length];
}
