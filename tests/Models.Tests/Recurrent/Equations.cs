using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;

namespace Almanac.Models.Tests;

/// <summary>A tiny network whose weights training has moved, and its layers as plain loops over those weights.</summary>
internal sealed class Equations
{
    public const int Units = 3, Targets = 2;

    private readonly Problem problem;
    private readonly TrialResult result;
    private readonly WindowSource source;

    /// <param name="lastStepOnly">Of three steps.</param>
    public Equations(string model, string settings, bool lastStepOnly = true)
    {
        problem = Tables.Waves().Under(lastStepOnly: lastStepOnly);
        var spec = problem.Spec(model, $"hidden={Units} learning-rate=0.05 {settings}");
        result = problem.Run(spec with { DoublePrecision = true });
        Weights = result.Weights().ToDictionary(array => array.Key, array => array.Value.ToDoubles());
        source = new Trial(spec, problem, new ScriptedHost()).Source;
        var (window, columns) = (spec.Configuration[Lookback.Window], problem.Table.Groups[0].Columns);
        History = Many(window, t => Tables.Rows(Targets, i => (float)source.Scale(0, i).Apply(columns[i][^(window - t)])));
    }

    public Dictionary<string, double[]> Weights { get; }

    /// <summary>The newest window, scaled: [row][target].</summary>
    public double[][] History { get; }

    public static double[][] Many(int count, Func<int, double[]> row) => [.. Enumerable.Range(0, count).Select(row)];

    public static double Dot(double[] a, double[] b) => Enumerable.Range(0, Math.Max(a.Length, b.Length)).Sum(i => a[i] * b[i]);

    public static double[] Add(double[] a, double[] b) => Tables.Rows(a.Length, i => a[i] + b[i]);

    public static double[] Scale(double factor, double[] x) => Array.ConvertAll(x, value => factor * value);

    public static double[] Tanh(double[] x) => Array.ConvertAll(x, Math.Tanh);

    public static double Relu(double value) => Math.Max(0, value);

    public static double Sigmoid(double value) => 1 / (1 + Math.Exp(-value));

    public static double[] Softmax(IEnumerable<double> scores)
    {
        double[] powers = [.. scores.Select(Math.Exp)];
        return Scale(1 / powers.Sum(), powers);
    }

    /// <summary>The sum of some rows under some weights.</summary>
    public static double[] Mix(double[][] rows, double[] weights) => [.. Transpose(rows).Select(column => Dot(column, weights))];

    public static double[][] Transpose(double[][] rows) => Many(rows[0].Length, j => [.. rows.Select(row => row[j])]);

    /// <summary>Wx, for a matrix stored [outputs, inputs].</summary>
    public double[] Times(string matrix, double[] x) => [.. Weights[matrix].Chunk(x.Length).Select(row => Dot(row, x))];

    public double[] Dense(string name, double[] x) => Add(Times($"{name}.weight", x), Weights[$"{name}.bias"]);

    /// <summary>vᵀ tanh(W s + key).</summary>
    public double Score(string name, double[] s, double[] key) => Times($"{name}.score", Tanh(Add(Times($"{name}.query", s), key)))[0];

    /// <summary>With ReLU and no padding.</summary>
    public double[][] Convolution(string name, double[][] x, int kernel) => Many(
        x.Length - kernel + 1, t => [.. Dense(name, Tables.Rows(Targets * kernel, i => x[t + i % kernel][i / kernel])).Select(Relu)]);

    public double[][] Gru(string name, double[][] x, Func<double, double> update, int skip = 1)
    {
        var h = new double[x.Length][];
        for (var t = 0; t < x.Length; t++)
        {
            var before = t < skip ? new double[Units] : h[t - skip];
            var gates = Add(Add(Into(x[t], $"{name}.input-gates"), Into(before, $"{name}.state-gates")), Weights[$"{name}.gate-bias"]);
            var (fromInput, fromState) = (Into(x[t], $"{name}.input-candidate"), Into(before, $"{name}.state-candidate"));
            h[t] = Tables.Rows(Units, j =>
            {
                var (r, u) = (Sigmoid(gates[j]), Sigmoid(gates[Units + j]));
                return (1 - u) * before[j] + u * update(fromInput[j] + r * fromState[j] + Weights[$"{name}.candidate-bias"][j]);
            });
        }

        return h;
    }

    public (double[] H, double[] C) LstmStep(string name, double[] x, (double[] H, double[] C) state, bool peepholes = false)
    {
        var sums = Add(Add(Into(x, $"{name}.input"), Into(state.H, $"{name}.state")), Weights[$"{name}.bias"]).Chunk(Units).ToArray();
        var sight = (peepholes ? Weights[$"{name}.peepholes"] : new double[3 * Units]).Chunk(Units).ToArray();
        var c = Tables.Rows(Units, j => Sigmoid(sums[1][j] + sight[1][j] * state.C[j]) * state.C[j]
            + Sigmoid(sums[0][j] + sight[0][j] * state.C[j]) * Math.Tanh(sums[2][j]));
        return (Tables.Rows(Units, j => Sigmoid(sums[3][j] + sight[2][j] * c[j]) * Math.Tanh(c[j])), c);
    }

    public double[][] Lstm(string name, IEnumerable<double[]> x, bool peepholes = false)
    {
        var state = (H: new double[Units], C: new double[Units]);
        return [.. x.Select(row => (state = LstmStep(name, row, state, peepholes)).H)];
    }

    /// <param name="network">The network's scaled output, [step, target]. The AR part, for one step, is added to it.</param>
    public void AssertForecast(double[] network, int arRows = 0)
    {
        Assert.All(network, value => Assert.True(Math.Abs(value) > 1e-4, "Training has not moved the head."));
        double Ar(int target) => arRows == 0 ? 0 : Dense("ar", Transpose(History[^arRows..])[target])[0];
        Trials.AssertClose(
            Tables.Rows(network.Length, i => source.Scale(0, i % Targets).Undo(network[i] + Ar(i % Targets))),
            result.Forecast(problem.Table),
            1e-10);
    }

    public IReadOnlyList<AttentionWeight> AssertAttention(string name, double[] expected)
    {
        var weights = Assert.Single(result.Explain(problem.Table), attention => attention.Name == name).Weights;
        Trials.AssertClose(expected, [.. weights.Select(weight => weight.Weight)], 1e-10);
        return weights;
    }

    /// <summary>xW, for a matrix stored [inputs, outputs].</summary>
    private double[] Into(double[] x, string matrix) => Mix([.. Weights[matrix].Chunk(Weights[matrix].Length / x.Length)], x);
}
