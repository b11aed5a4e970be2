using Almanac.Models.Training;
using Almanac.Series.Tables;
using Almanac.Series.Windows;
using static Almanac.Models.Tests.Equations;

namespace Almanac.Models.Tests;

/// <summary>Tiny networks trained in float64, on covariates of both roles, against plain loops over their weights.</summary>
public class SeriesNetworkTests
{
    private const int Window = 11, Steps = 5, Hidden = 6, Rows = 240;

    private readonly Table table = Tables.Of(
        [Tables.Number("a"), Tables.Number("b"), Tables.Number("past", ColumnRole.Past), Tables.Number("known", ColumnRole.Known)],
        new SeriesGroup(null, 0,
        [
            .. Tables.Waves(Rows).Groups[0].Columns.Select(column => (double[])[.. column, .. Tables.Rows(Steps, _ => double.NaN)]),
            Tables.Rows(Rows + Steps, t => t % 5), Tables.Rows(Rows + Steps, t => t % 7),
        ]));

    private Dictionary<string, double[]> weights;

    private delegate (double[] Forecast, double[] State) Body(double[] y, double[] context);

    [Fact]
    public void Nhits_follows_its_equations() => AssertFollows("nhits", "rate=2", (y, context) =>
    {
        var (forecast, h) = (new double[Steps], context);
        foreach (var (block, rate) in new[] { (0, 4), (1, 2), (2, 1) })
        {
            double[] pooled = [.. y.Chunk(rate).Select(rows => rows.Max())];
            h = Relu(Dense($"block.{block}.layer.1", Relu(Add(Dense($"block.{block}.layer.0", pooled), context))));
            forecast = Add(forecast, Interpolate(Dense($"block.{block}.forecast", h), Steps));
            y = block == 2 ? y : Add(y, Scale(-1, Interpolate(Dense($"block.{block}.backcast", h), Window)));
        }

        return (forecast, h);
    });

    [Theory]
    [InlineData(1, 1, 3)]
    [InlineData(2, 2, 5)]
    public void Patchtst_follows_its_equations(int layers, int overlap, int patches) =>
        AssertFollows("patchtst", $"patch=4 overlap={overlap} layers={layers} heads=2", (y, context) =>
    {
        double[] padded = [0, .. y];
        double[][] x =
        [
            .. Many(patches, p => Add(Dense("embedding", padded[(p * 4 / overlap)..][..4]), weights["positions"][(p * Hidden)..])), context,
        ];
        for (var layer = 0; layer < layers; layer++)
        {
            double[][] Head(string part, int head) =>
                [.. x.Select(token => Dense($"layer.{layer}.{part}", Normal(token))[(3 * head)..][..3])];
            double[] Attend(int token, int head) =>
                Mix(Head("values", head), Softmax(Head("keys", head).Select(key => Dot(key, Head("queries", head)[token]) / Math.Sqrt(3))));
            x = Many(x.Length, token => Add(x[token], Dense($"layer.{layer}.join", [.. Attend(token, 0), .. Attend(token, 1)])));
            x = [.. x.Select(token => Add(token, Dense($"layer.{layer}.narrow", Relu(Dense($"layer.{layer}.widen", Normal(token))))))];
        }

        return (Dense("head", [.. x.SelectMany(token => token)]), x[^1]);
    });

    [Fact]
    public void Patchtst_explains_itself_by_patches()
    {
        var patches = Assert.Single(table.Under().Run("patchtst", "window=12 patch=4").Explain(table)).Weights;
        Assert.Equal([(11, 8), (7, 4), (3, 0)], patches.Select(patch => (patch.FromLag.Value, patch.ToLag.Value)));
        Assert.Equal(1, patches.Sum(patch => patch.Weight), 1e-5);
    }

    [Fact]
    public void Before_its_first_step_it_forecasts_a_wave_and_repeats_a_random_walk()
    {
        double Share(Table data)
        {
            var started = data.Under().Run("nhits", host: ScriptedHost.Signalling(TrainingSignal.Finish, 0));
            return started.Test["mae"].Value / data.Under().Run("naive").Test["mae"].Value;
        }

        var (random, level) = (new Random(4), 0.0);
        Assert.InRange(Share(Tables.Waves()), 0, 0.02);
        Assert.InRange(Share(Tables.Wide(Tables.Rows(600, _ => level += random.NextDouble() - 0.5))), 0.97, 1.03);
    }

    [Fact]
    public void On_wide_data_each_window_trains_a_block_of_targets_and_all_get_their_turn()
    {
        var problem = Tables.Wide([.. Enumerable.Range(1, 5).Select(size => Tables.Rows(100, t => size * (t % (size + 2))))]).Under();
        var spec = problem.Spec("patchtst", "series=2 dropout=0.2") with { DoublePrecision = true };
        var whole = problem.Run(spec);
        Assert.DoesNotContain(0, whole.Weights()["context.targets"].ToDoubles());
        Trials.AssertClose(whole.FlatWeights(), problem.Run(spec with { Accumulation = 3 }).FlatWeights(), 1e-7);
        Assert.NotEqual(whole.FlatWeights(), problem.Run(spec with { Configuration = spec.Configuration.With("series", 5) }).FlatWeights());
    }

    private static double[] Relu(double[] x) => PlainLoops.Relu(x);

    private static double[] Normal(double[] x)
    {
        var centred = Array.ConvertAll(x, value => value - x.Average());
        return Scale(1 / Deviation(centred), centred);
    }

    private static double Deviation(double[] centred) => Math.Sqrt(Dot(centred, centred) / centred.Length + 1e-5);

    private static double[] Interpolate(double[] knots, int rows) => Tables.Rows(rows, row =>
    {
        var (left, rest) = Math.DivRem(row * (knots.Length - 1), rows - 1);
        return rest == 0 ? knots[left] : knots[left] + (knots[left + 1] - knots[left]) * rest / (rows - 1);
    });

    private double[] Dense(string name, double[] x) =>
        Add([.. weights[$"{name}.weight"].Chunk(x.Length).Select(row => Dot(row, x))], weights[$"{name}.bias"]);

    private void AssertFollows(string model, string settings, Body body)
    {
        var problem = table.Under(Steps);
        var spec = problem.Spec(model, $"window={Window} normalise=mean-deviation level=true learning-rate=0.05 weight-decay=0 {settings}");
        var result = problem.Run(spec with { DoublePrecision = true });
        weights = result.Weights().ToDictionary(array => array.Key, array => array.Value.ToDoubles());
        Assert.All(weights, array => Assert.Contains(array.Value, value => value != 0));

        var scales = WindowSource.Of(problem, Scaler.ZScore).Transform.OwnScales(null);
        double[][] scaled =
            [.. table.Groups[0].Columns.Select((column, i) => Tables.Rows(Rows + Steps, t => scales[i].Value.Apply(column[t])))];
        double[] Spans(int column) => [.. new[] { (11, 8), (8, 6), (6, 4), (4, 3), (3, 2), (2, 1), (1, 0) }
            .Select(lags => scaled[column][(Rows - lags.Item1)..(Rows - lags.Item2)].Average())];
        double[] Calendar(int row) => Tables.Rows(6, i => Math.Sin(2 * Math.PI * (i / 2 + 1) * row / Tables.Period + i % 2 * Math.PI / 2));
        var covariates = Dense("context.covariates", [.. Spans(2), .. Spans(3), .. scaled[3][Rows..], .. Calendar(Rows)]);

        var expected = Many(2, series =>
        {
            var window = scaled[series][(Rows - Window)..Rows];
            var (y, mean) = (Normal(window), window.Average());
            var own = Add(Dense("context.level", [mean]), weights["context.targets"][(series * Hidden)..]);
            var (forecast, state) = body(y, Add(covariates, own));
            return Tables.Rows(Steps, step =>
            {
                double[] known = [scaled[3][Rows + step], .. Calendar(Rows + step)];
                var effect = Dot([.. known, .. Relu(Dense("known.curves", known))], Dense("known.amounts", state));
                var normal = forecast[step] + Dense("linear", y)[step] / 64 + effect;
                return scales[series].Value.Undo(mean + Deviation([.. window.Select(value => value - mean)]) * normal);
            });
        });
        Trials.AssertClose([.. Transpose(expected).SelectMany(step => step)], result.Forecast(table), 1e-6);
    }
}
