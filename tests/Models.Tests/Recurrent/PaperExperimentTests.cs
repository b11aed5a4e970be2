using Almanac.Models.Training;
using Almanac.Series.Evaluation;

namespace Almanac.Models.Tests;

/// <summary>The papers' experiments on made-up series, each over a few seeds.</summary>
public class PaperExperimentTests(ITestOutputHelper output)
{
    private static readonly int[] Seeds = [1, 2, 3];

    /// <summary>Section 4.6 of LSTNet: an autoregression whose noise has a mean that rises in steps.</summary>
    [Fact]
    public void LstNet_follows_a_shifting_level_where_a_gru_does_not()
    {
        // The paper draws the coefficients at random, which mostly explodes. These are stable.
        var (random, x) = (new Random(1), new double[1500]);
        for (var t = 3; t < x.Length; t++)
        {
            x[t] = 0.5 * x[t - 1] - 0.3 * x[t - 2] + 0.4 * x[t - 3] + 2 * (t / 150) + Gaussian(random);
        }

        var problem = Tables.Wide(x).Under(horizon: 1);
        var naive = problem.Run("naive").Test["mae"].Value;
        double[] Errors(string model) =>
            Note(model, Runs(problem, model, "hidden=16 epochs=20").Select(run => run.Test["mae"].Value / naive));

        Assert.All(Errors("lstnet-skip"), error => Assert.InRange(error, 0, 1.25));
        Assert.All(Errors("gru"), error => Assert.True(error > 5));
    }

    /// <summary>After figure 2 of the position-attention paper. Only the row a period before a forecast row foretells it.</summary>
    [Fact]
    public void Position_attention_peaks_at_a_planted_period()
    {
        const int Period = 17;
        var (random, x) = (new Random(1), new double[1500]);
        for (var t = 0; t < x.Length; t++)
        {
            x[t] = (t < Period ? 0 : 0.8 * x[t - Period]) + Gaussian(random);
        }

        var problem = Tables.Wide(x).Under(horizon: 1);
        const string Settings = "window=28 hidden=8 epochs=20 patience=20 learning-rate=0.02 dropout=0 loss=l2";
        var (pi, plain) = (Runs(problem, "rnn-pi", Settings), Runs(problem, "rnn-a", Settings));
        Assert.All(Note("rnn-pi peak", pi.Select(run => (double)PeakDistance(run, problem))), peak => Assert.Equal(Period, peak));
        Assert.True(
            Note("rnn-pi", pi.Select(run => run.Test["mse"].Value)).Average()
            < Note("rnn-a", plain.Select(run => run.Test["mse"].Value)).Average());
    }

    private static double Gaussian(Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    private static TrialResult[] Runs(Problem problem, string model, string settings) =>
        Array.ConvertAll(Seeds, seed => problem.Run(problem.Spec(model, settings) with { Seed = seed }));

    /// <summary>From the first forecast row back to the row with the most attention, over some test origins.</summary>
    private static int PeakDistance(TrialResult run, Problem problem)
    {
        using var predictor = ModelFile.Load(run.ModelFile);
        return 1 + problem.TestOrigins.Take(50)
            .SelectMany(origin => predictor.Explain(problem.Table.AsOf(origin)).Single().Weights)
            .GroupBy(weight => weight.ToLag.Value)
            .MaxBy(lag => lag.Sum(weight => weight.Weight)).Key;
    }

    private double[] Note(string what, IEnumerable<double> figures)
    {
        double[] all = [.. figures];
        output.WriteLine($"{what}: {string.Join(' ', all.Select(figure => $"{figure:G4}"))}");
        return all;
    }
}
