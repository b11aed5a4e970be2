using System.Globalization;
using Almanac.Benchmarks.Training;
using Almanac.Models;
using Almanac.Models.Networks;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Tables;
using Almanac.Series.Time;
using Almanac.Tuning;

namespace Almanac.Benchmarks.Experiments;

/// <summary>Section 5 of the TPA-LSTM paper: how well LSTMs of one size fit its mixed sine waves, with each kind of attention.</summary>
internal sealed class SineWavesBenchmark : Benchmark
{
    private const int Period = 64, Epochs = 200, TpaUnits = 32;

    private static readonly string[] Compared = ["tpa-lstm", "lstm-luong", "lstm"];
    private static readonly int[] Seeds = [1, 2, 3];

    public override string Name => "sine-waves";

    public override string Summary => "TPA against Luong attention on mixed sine waves; takes numbers of series, each at least 2";

    public override Task Run(string[] arguments)
    {
        Console.WriteLine(Markdown.Header("Series", "Model", "Units", "Weights", "MAE of the fit, by seed", "Mean"));
        foreach (var series in arguments.Length > 0 ? Array.ConvertAll(arguments, int.Parse) : [6, 26, 56])
        {
            var problem = Waves(series);
            var size = Weights(problem, Compared[0], TpaUnits);
            foreach (var model in Compared)
            {
                var units = Enumerable.Range(TpaUnits, TpaUnits).First(hidden => Weights(problem, model, hidden) >= size);
                var errors = Array.ConvertAll(Seeds, seed => Fit(problem, model, units, Epochs, seed).Validation["mae"]!.Value);
                var each = string.Join(", ", errors.Select(error => error.ToString("F4", CultureInfo.InvariantCulture)));
                var weights = Weights(problem, model, units);
                Console.WriteLine(Markdown.Row($"{series}", $"`{model}`", $"{units}", $"{weights}", each, $"{errors.Average():F4}"));
            }
        }

        return Task.CompletedTask;
    }

    /// <summary>Equation 16. The waves repeat, so every part holds the same 64 windows, and a score is that of the fit.</summary>
    private static Problem Waves(int count)
    {
        var numbers = Enumerable.Range(1, count).ToArray();
        static double Wave(int i, int t) => Math.Sin(2 * Math.PI * i * t / Period);
        double[] Mixed(int i) =>
            [.. Enumerable.Range(0, 4 * Period).Select(t => Wave(i, t) + numbers.Where(j => j != i).Average(j => Wave(j, t)))];

        var columns = Array.ConvertAll(numbers, i => new Column($"wave{i}", ColumnRole.Target, ColumnKind.Number));
        return new Problem(
            new Table(new Schema(columns, TimeGrid.RowNumbers), [new SeriesGroup(null, 0, Array.ConvertAll(numbers, Mixed))]),
            new Protocol(new Horizon(1, LastStepOnly: true)) { Split = "0.5,0.75", Stride = 1, Metric = "mae" });
    }

    private static int Weights(Problem problem, string model, int units) =>
        ModelFile.Read(Fit(problem, model, units, epochs: 1, seed: 1).ModelFile).Weights
            .Where(array => array.Key != NetworkForecaster.StepsName).Sum(array => array.Value.ToDoubles().Length);

    /// <summary>With no AR part, which would hide the attention's share.</summary>
    private static TrialResult Fit(Problem problem, string model, int units, int epochs, int seed)
    {
        var chosen = Configuration.Empty.With("window", Period).With("hidden", units).With("epochs", epochs).With("patience", epochs)
            .With("batch", 16).With("ar-window", 0).With("dropout", 0).With("decay", "none");
        var spec = new TrialSpec(model, Catalogue.Find(model).Complete(chosen, problem.Shape), seed);
        return TrialRunner.Run(spec, problem, new EpochClock())!;
    }
}
