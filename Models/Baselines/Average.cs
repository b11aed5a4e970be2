using Almanac.Series.Evaluation;
using Almanac.Tuning;

namespace Almanac.Models.Baselines;

internal sealed class Average : Baseline
{
    public override string Name => "average";

    public override string Summary => "Repeats the mean of the last rows";

    public override IReadOnlyList<Parameter> Parameters { get; } = [Lookback.Window];

    public override Grid DefaultGrid(ProblemShape shape) =>
        Grid.Defaults.Over(Lookback.Window, Lookback.Suited(shape), Math.Max(2, Lookback.Suited(shape) / 6));

    public override string? WhyUnfit(Configuration configuration, ProblemShape shape) =>
        Lookback.WhyTooFewRows($"window {Rows(configuration)}", Rows(configuration), shape);

    protected override Configuration Suit(Configuration configuration, ProblemShape shape) =>
        configuration.OrDefault(Lookback.Window, Lookback.Suited(shape));

    protected override int Rows(Configuration configuration) => configuration[Lookback.Window];

    protected override double Forecast(ReadOnlySpan<double> history, int step)
    {
        // Summed about the last value, so that a constant comes back exactly.
        var (last, sum) = (history[^1], 0.0);
        var values = history[(history.LastIndexOf(double.NaN) + 1)..];
        foreach (var value in values)
        {
            sum += value - last;
        }

        return last + sum / values.Length;
    }
}
