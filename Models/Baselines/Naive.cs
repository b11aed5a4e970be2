using Almanac.Series.Evaluation;
using Almanac.Tuning;

namespace Almanac.Models.Baselines;

internal sealed class Naive : Baseline
{
    public override string Name => "naive";

    public override string Summary => "Repeats the last value";

    public override IReadOnlyList<Parameter> Parameters => [];

    public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults;

    public override string? WhyUnfit(Configuration configuration, ProblemShape shape) => null;

    protected override int Rows(Configuration configuration) => 1;

    protected override double Forecast(ReadOnlySpan<double> history, int step) => history[^1];
}
