using System.Numerics.Tensors;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;

namespace Almanac.Models.Tests;

/// <summary>A tiny network trained in float64, with its layers in plain loops. Maps are [channel][time].</summary>
internal sealed class PlainLoops
{
    private readonly Problem problem = Tables.Waves().Under(horizon: 2);
    private readonly TrialResult result;
    private readonly Trial trial;

    public PlainLoops(string model, string settings)
    {
        var spec = problem.Spec(model, $"{settings} learning-rate=0.02 epochs=1") with { DoublePrecision = true };
        (trial, result) = (new Trial(spec, problem, new ScriptedHost()), problem.Run(spec));
        Weights = result.Weights().ToDictionary(array => array.Key, array => array.Value.ToDoubles());
        Window = Many(2, series =>
        [
            .. problem.Table.Groups[0].Columns[series][^trial.Configuration[Lookback.Window]..]
                .Select(value => (double)trial.Source.Scale(0, series).Apply(value)),
        ]);
    }

    public Dictionary<string, double[]> Weights { get; }

    /// <summary>The table's newest rows, scaled.</summary>
    public double[][] Window { get; }

    public static double[][] Many(int count, Func<int, double[]> row) => [.. Enumerable.Range(0, count).Select(row)];

    public static double[] Relu(double[] x) => [.. x.Select(value => Math.Max(0, value))];

    public static double[][] Relu(double[][] maps) => [.. maps.Select(Relu)];

    public static double[][] Add(double[][] a, double[][] b) => Many(a.Length, c => Tables.Rows(a[c].Length, t => a[c][t] + b[c][t]));

    public static double Sigmoid(double x) => 1 / (1 + Math.Exp(-x));

    public double[] Dense(string name, double[] x) =>
        [.. Weights[$"{name}.weight"].Chunk(x.Length)
            .Zip(Weights[$"{name}.bias"], (row, bias) => TensorPrimitives.Dot<double>(row, x) + bias)];

    /// <summary>Some filters of a layer, with its bias or its normalisation.</summary>
    /// <param name="taps">The row under each tap, counted from the output's own.</param>
    public double[][] Convolve(string name, double[][] x, int[] taps, int filters, int first = 0) => Many(filters, own =>
    {
        var (filter, rows) = (first + own, x[0].Length);
        return Tables.Rows(rows, t =>
        {
            var sum = 0.0;
            for (var channel = 0; channel < x.Length; channel++)
            {
                for (var tap = 0; tap < taps.Length; tap++)
                {
                    var value = t + taps[tap] >= 0 && t + taps[tap] < rows ? x[channel][t + taps[tap]] : 0;
                    sum += Weights[$"{name}.weight"][(filter * x.Length + channel) * taps.Length + tap] * value;
                }
            }

            double Norm(string part) => Weights[$"{name}.norm.{part}"][filter];
            return Weights.TryGetValue($"{name}.bias", out var bias)
                ? sum + bias[filter]
                : Norm("gain") * (sum - Norm("mean")) / Math.Sqrt(Norm("variance") + 1e-5) + Norm("shift");
        });
    });

    /// <summary>The output after each input.</summary>
    public double[][] Lstm(string name, double[][] inputs, int units)
    {
        var (h, c) = (new double[units], new double[units]);
        return Many(inputs.Length, t =>
        {
            double Times(double[] v, string matrix, int j) =>
                v.Index().Sum(i => i.Item * Weights[$"{name}.{matrix}"][i.Index * 4 * units + j]);
            var sums = Tables.Rows(4 * units, j => Times(inputs[t], "input", j) + Times(h, "state", j) + Weights[$"{name}.bias"][j]);
            c = Tables.Rows(units, j => Sigmoid(sums[units + j]) * c[j] + Sigmoid(sums[j]) * Math.Tanh(sums[2 * units + j]));
            return h = Tables.Rows(units, j => Sigmoid(sums[3 * units + j]) * Math.Tanh(c[j]));
        });
    }

    /// <param name="scaled">Laid out [step, target].</param>
    public void AssertForecasts(double[] scaled)
    {
        var forecast = result.Forecast(problem.Table);
        Trials.AssertClose([.. scaled.Select((value, i) => trial.Source.Scale(0, i % 2).Undo(value))], forecast, 1e-10);

        // A network whose units had all died would agree with any loops.
        Assert.NotEqual(forecast, result.Forecast(problem.Table.AsOf(problem.TestOrigins[^1])));
    }
}
