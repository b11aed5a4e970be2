using Almanac.Models.Training;

namespace Almanac.Models.Tests.Serving;

public class RefitTests
{
    /// <summary>Each value is 0.8 of the last, plus noise; in the newest 40% of the rows, −0.8 of it. The last value is 10.</summary>
    private static readonly Series.Tables.Table Turning = Turn();

    [Fact]
    public void The_refitted_model_has_learned_from_the_held_out_rows_and_keeps_its_intervals()
    {
        var problem = Turning.Under(horizon: 1);
        var spec = problem.Spec("ar", "window=1 lambda=0");
        var scored = problem.Run(spec);

        var refitted = Refitting.Run(spec, scored.ModelFile, epochs: 0, seconds: 1, problem, new ScriptedHost());

        using var served = ModelFile.Load(refitted.ModelFile);
        Assert.Equal(8, scored.Forecast(Turning)[0], 0.5);
        Assert.Equal(0.6 * 8 - 0.4 * 8, served.Forecast(Turning)[0], 0.8);
        Assert.Equal("refit", refitted.Method);
        Assert.Equivalent(ModelFile.Read(scored.ModelFile).Calibration, ModelFile.Read(refitted.ModelFile).Calibration, strict: true);
    }

    [Fact]
    public void A_closed_form_that_runs_out_of_time_is_not_served_half_fitted()
    {
        var problem = Turning.Under(horizon: 1);
        var (spec, late) = (problem.Spec("ar"), new ScriptedHost(_ => TrainingSignal.Finish));

        Assert.Throws<TrialFailedException>(() => Refitting.Run(spec, problem.Run(spec).ModelFile, 0, 1, problem, late));
    }

    private static Series.Tables.Table Turn()
    {
        var (random, last) = (new Random(1), 0.0);
        return Tables.Wide(
            Tables.Rows(5000, row => last = row == 4999 ? 10 : (row < 3000 ? 0.8 : -0.8) * last + random.NextDouble() - 0.5));
    }
}
