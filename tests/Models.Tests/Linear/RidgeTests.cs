using Almanac.Models.Linear;
using Almanac.Series.Evaluation;

namespace Almanac.Models.Tests;

public class RidgeTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Gives_the_solution_worked_by_hand(bool dual)
    {
        // Centred, Σxy is 10 and Σxx is 5, so the slope is 10 / (5 + λ) and the line passes through the means (1.5, 4).
        var samples = new Samples([[0], [1], [9], [2], [3]], [[1], [3], [double.NaN], [5], [7]]);
        Trials.AssertClose([2.5, 1], Solve(samples, 5, dual), 1e-12);
    }

    [Theory]
    [InlineData("ar", 16)]
    [InlineData("lridge", 4)]
    [InlineData("lridge", 60)]
    public void Another_penalty_takes_the_same_sums_and_gives_the_same_model_as_alone(string model, int window)
    {
        var (problem, first, second) = (Tables.Shops().Under(), new ScriptedHost(), new ScriptedHost());
        problem.Run(model, $"window={window}", ScriptedHost.Signalling(Training.TrainingSignal.Finish, 1));
        problem.Run(model, $"window={window} lambda=100", first);
        var shared = problem.Run(model, $"window={window} lambda=3", second);
        Trials.AssertSame(Tables.Shops().Under().Run(model, $"window={window} lambda=3"), shared);

        // The host is asked before each piece of work.
        Assert.True(second.Polls < first.Polls);
    }

    [Theory]
    [InlineData(300, 75)]
    [InlineData(37, 150)]
    [InlineData(1, 1)]
    public void Primal_equals_dual_and_leaves_no_gradient(int rows, int features)
    {
        var random = new Random(3);
        double Output(int column) => random.NextDouble() < column / 4.0 ? double.NaN : random.NextDouble();
        var samples = new Samples(
            [.. Enumerable.Range(0, rows).Select(_ => Tables.Rows(features, _ => 1 + random.NextDouble()))],
            [.. Enumerable.Range(0, rows).Select(_ => Tables.Rows(5, Output))]);
        var weights = Solve(samples, 0.3, dual: false);
        Trials.AssertClose(weights, Solve(samples, 0.3, dual: true), 1e-8);

        foreach (var (output, w) in weights.Chunk(1 + features).Index())
        {
            var residuals = samples.X
                .Zip(samples.Y, (x, y) => (x, Error: y[output] - w[0] - x.Zip(w[1..], (a, b) => a * b).Sum()))
                .Where(row => !double.IsNaN(row.Error)).ToList();
            Assert.Equal(0, residuals.Sum(row => row.Error), 1e-8);
            Trials.AssertClose(w[1..], Tables.Rows(features, f => residuals.Sum(row => row.Error * row.x[f]) / 0.3), 1e-7);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_singular_system_gets_the_smallest_weights_that_fit(bool dual)
    {
        var samples = new Samples([[1, 1, 0], [2, 2, 0], [2, 2, 0], [4, 4, 0]], [[3], [5], [5], [9]]);
        Trials.AssertClose([1, 1, 1, 0], Solve(samples, 0, dual), 1e-3);
    }

    [Fact]
    public void Ar_finds_a_recurrence()
    {
        var table = Tables.Wide(Tables.Rows(100, t => Math.Sin(0.7 * t)), Tables.Rows(100, t => 5 + Math.Cos(0.2 * t)));
        Trials.AssertClose(
            [Math.Sin(70), 5 + Math.Cos(20), Math.Sin(70.7), 5 + Math.Cos(20.2)],
            table.Under(horizon: 2).Run("ar", "window=10 lambda=0").Forecast(table),
            1e-5);
    }

    [Fact]
    public void Lridge_reads_the_label_of_a_forecast_row()
    {
        var random = new Random(4);
        var codes = Tables.Rows(200, _ => random.Next(3));
        var table = Tables.Of(
            [Tables.Category("day", ColumnRole.Known, "a", "b", "c"), Tables.Number("y")],
            new Series.Tables.SeriesGroup(null, 0, [codes, [.. codes.Select(code => code == 1 ? 9.0 : 2)]]));
        Assert.InRange(table.Under().Run("lridge", "window=2 lambda=0").Test["mae"].Value, 0, 1e-4);
    }

    [Fact]
    public void A_regression_too_big_for_memory_is_refused_beforehand()
    {
        var model = Catalogue.Find("lridge");
        var shape = new ProblemShape(new Horizon(3, true)) { Targets = 862, TrainingRows = 10_526, TotalTrainingRows = 10_526 };
        Assert.Matches(
            @"needs \d+ MB, has 700 MB", model.WhyUnfit(model.Complete(Trials.Settings(model, "window=168"), shape), shape));
    }

    private static double[] Solve(Samples samples, double lambda, bool dual)
    {
        var (ridge, weights) = (new Ridge(samples, lambda, () => true), new double[samples.Outputs * (1 + samples.Features)]);
        (dual ? ridge.SolveDual : (Action<Span<double>>)ridge.SolvePrimal)(weights);
        return weights;
    }

    private sealed record Samples(double[][] X, double[][] Y) : ISamples
    {
        public int Count => X.Length;

        public int Features => X[0].Length;

        public int Outputs => Y[0].Length;

        public void ReadFeatures(int sample, Span<double> into) => X[sample].CopyTo(into);

        public void ReadOutputs(int sample, Span<double> into) => Y[sample].CopyTo(into);
    }
}
