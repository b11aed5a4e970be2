using Almanac.Models.Ensembles;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Tuning;
using MathNet.Numerics.Distributions;

namespace Almanac.Models.Tests.Ensembles;

public class EnsembleTests
{
    [Fact]
    public void Independent_errors_get_shares_inverse_to_their_variances()
    {
        var random = new Random(1);
        float[] Noise(double deviation) => [.. Enumerable.Range(0, 50_000).Select(_ => (float)Normal.Sample(random, 0, deviation))];
        var mixing = new Mixing([Noise(1), Noise(2), Noise(100)], squared: true);

        Trials.AssertClose([0.8, 0.2, 0], mixing.Shares([1 / 3.0, 1 / 3.0, 1 / 3.0], temperature: 1e-3), 0.02);
    }

    [Fact]
    public void A_difference_that_is_small_beside_the_temperature_leaves_the_shares_near_even()
    {
        var mixing = new Mixing([[1, -1, 1], [1.02f, -1.02f, 1.02f]], squared: false);

        Assert.Equal(1 / (1 + Math.Exp(-0.02 / 0.1)), mixing.Shares([0.5, 0.5], temperature: 0.1)[0], 0.005);
        Assert.InRange(mixing.Shares([0.5, 0.5], temperature: 0.002)[0], 0.99, 1);
    }

    [Fact]
    public void The_ensemble_beats_its_members_drops_a_useless_one_and_serves_their_weighted_mean()
    {
        var random = new Random(2);
        var table = Tables.Wide(Tables.Rows(2000, t => 50 + 20 * Math.Sin(t * Math.Tau / 8) + Normal.Sample(random, 0, 1)));
        var problem = table.Under();
        TrialResult[] members = [problem.Run("naive"), problem.Run("seasonal-naive"), problem.Run("seasonal-naive", "period=16")];

        var ensemble = Mix(problem, members);

        Assert.Equal([1, 2], ensemble.Members.Select(member => member.Candidate).Order());
        Assert.Equal(Math.Sqrt(1.5 / 2), ensemble.Test["rmse"].Value / members[1].Test["rmse"].Value, 0.04);
        Trials.AssertClose(
            [.. Enumerable.Range(0, 3).Select(i => ensemble.Members.Sum(m => m.Share * members[m.Candidate].Forecast(table)[i]))],
            ensemble.Forecast(table),
            1e-12);
        Assert.InRange(ensemble.Test["coverage80"].Value, 0.74, 0.86);
    }

    [Fact]
    public void Series_that_want_different_members_get_shares_of_their_own()
    {
        var (random, level) = (new Random(3), 0.0);
        var table = Tables.Wide(
            Tables.Rows(1500, t => 5 * Math.Sin(t * Math.Tau / 8) + 0.3 * random.NextDouble()),
            Tables.Rows(1500, _ => level += random.NextDouble() - 0.5));
        var problem = new Problem(table, table.Under(horizon: 1).Protocol with { Metric = "mase" });
        var (naive, seasonal) = (problem.Run("naive"), problem.Run("seasonal-naive"));

        var forecast = Mix(problem, naive, seasonal).Forecast(table);

        Trials.AssertClose([seasonal.Forecast(table)[0], naive.Forecast(table)[1]], forecast, 0.08);
    }

    [Fact]
    public void A_mix_that_gains_next_to_nothing_gives_way_to_its_best_member()
    {
        var problem = Tables.Waves().Under();
        TrialResult[] alike = [problem.Run("ar", "lambda=1"), problem.Run("ar", "lambda=1.001")];

        var ensemble = Mix(problem, alike);

        Assert.Equal(alike[Assert.Single(ensemble.Members).Candidate].Validation, ensemble.Validation);
    }

    [Fact]
    public void Where_validation_cannot_tell_two_models_apart_the_more_promising_one_gets_more()
    {
        var (random, level) = (new Random(4), 0.0);
        var problem = Tables.Wide(Tables.Rows(240, _ => level += random.NextDouble() - 0.5)).Under();

        var ensemble = Mix(problem, problem.Run("naive"), problem.Run("average", "window=2"), problem.Run("linear"));

        Assert.Equal(2, ensemble.Members.MaxBy(member => member.Share).Candidate);
    }

    [Fact]
    public void Test_rows_change_no_share()
    {
        TrialResult Run(Problem problem) => Mix(problem, problem.Run("ar"), problem.Run("seasonal-naive"), problem.Run("lstnet-skip"));
        var waves = Tables.Waves();

        var (first, second) = (Run(waves.Under()), Run(waves.Change((_, _, row, value) => row < 192 ? value : 2 * value).Under()));

        Assert.Equal(first.Members, second.Members);
        Assert.Equal(first.Validation, second.Validation);
        Assert.NotEqual(first.Test["mae"], second.Test["mae"]);
    }

    [Fact]
    public void Refitted_members_keep_their_shares()
    {
        var (table, problem) = (Tables.Waves(), Tables.Waves().Under());
        var ensemble = Mix(problem, problem.Run("seasonal-naive"), problem.Run("seasonal-naive", "period=16"));
        var naive = problem.Run("naive");

        using var swapped = ModelFile.Load(
            Ensemble.WithMembers(ModelFile.Read(ensemble.ModelFile), [ModelFile.Read(naive.ModelFile), ModelFile.Read(naive.ModelFile)])
                .Pack());

        Assert.Equal(naive.Forecast(table), swapped.Forecast(table));
        Assert.Single(swapped.Predict(table, [80]).Bands);
    }

    private static TrialResult Mix(Problem problem, params TrialResult[] members) => EnsembleTrial.Run(
        new Trial(new TrialSpec(Ensemble.Name, Configuration.Empty, Seed: 0), problem, new ScriptedHost()),
        [.. members.Select(member => member.ModelFile)]);
}
