using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using Almanac.Tuning;

namespace Almanac.Models.Linear;

/// <summary>A model made of ridge regressions on a window.</summary>
internal abstract class LinearModel : ClosedFormModel
{
    private const double ProductsASecond = 9e9, ProductsARead = 25;

    public static RealParameter Lambda { get; } =
        new("lambda", "Penalty on the squared weights, against the sum of squared errors", 0, 1e12) { Default = 10 };

    public override IReadOnlyList<Parameter> Parameters { get; } = [Lookback.Window, Lambda, Scaling.Parameter];

    public sealed override double Seconds(Configuration configuration, ProblemShape shape)
    {
        var regressions = Regressions(FeatureLayout.Guess(shape));
        double inputs = regressions[0].Inputs(configuration[Lookback.Window], shape.Horizon), samples = shape.TotalTrainingRows;
        double outputs = regressions[0].Outputs(shape.Horizon), size = Math.Min(inputs, samples);
        var fitting = samples * inputs * (size / 2 + outputs + ProductsARead) + size * size * (size / 6 + 4 * outputs);
        var scoring = shape.ScoredOrigins * (inputs + ProductsARead) * (outputs + ProductsARead);
        return 0.05 + regressions.Length * (fitting + scoring) / ProductsASecond;
    }

    public sealed override Forecaster Load(SavedModel saved) =>
        new LinearForecaster(Regressions(saved.Layout), saved.Configuration[Lookback.Window], saved.Horizon, saved.Weights);

    protected sealed override Forecaster Fit(Trial trial, Origin[] origins, Func<bool> proceed)
    {
        var (window, regressions) = (trial.Configuration[Lookback.Window], Regressions(trial.Source.Layout));
        var forecaster = new LinearForecaster(regressions, window, trial.Problem.Horizon, saved: null);
        var cache = GramCache.Of(trial.Source);
        for (var i = 0; i < regressions.Length && proceed(); i++)
        {
            var samples = new WindowSamples(trial.Source, origins, window, regressions[i]);
            var ridge = new Ridge(samples, trial.Configuration[Lambda], proceed) { Sums = cache.Find(window, regressions[i]) };
            ridge.Solve(forecaster.WeightsOf(i));
            if (ridge.Sums is { } sums)
            {
                cache.Keep(window, regressions[i], sums);
            }
        }

        return forecaster;
    }

    protected sealed override double Bytes(Configuration configuration, FeatureLayout layout, Horizon horizon, long samples)
    {
        var regressions = Regressions(layout);
        var inputs = regressions[0].Inputs(configuration[Lookback.Window], horizon);
        return Ridge.Bytes(samples, inputs, (double)regressions.Length * regressions[0].Outputs(horizon));
    }

    /// <summary>All of one size.</summary>
    protected abstract Regression[] Regressions(FeatureLayout layout);
}
