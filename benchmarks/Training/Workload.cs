using System.Globalization;
using Almanac.Models;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Tables;
using Almanac.Series.Time;
using Almanac.Tuning;

namespace Almanac.Benchmarks.Training;

/// <summary>A network, with the LSTNet paper's settings, on seeded rows in the shape of one of that paper's datasets.</summary>
internal sealed class Workload
{
    public const int Horizon = 3, Window = 168, Batch = 128, Kernel = 6, Skip = 24, SkipUnits = 5;

    private readonly int series, units;

    public Workload(Model model, int rows, int series, int units, int epochs)
    {
        (Model, this.series, this.units) = (model, series, units);
        var protocol = new Protocol(new Horizon(Horizon, LastStepOnly: true)) { Split = "0.6,0.8", Stride = 1, Metric = "rse" };
        Problem = new Problem(Generate(rows, series), protocol);
        Settings = new(PaperSettings) { ["hidden"] = units, ["epochs"] = epochs, ["patience"] = epochs };
        if (IsLstm)
        {
            // The peer's LSTM has no AR part.
            Settings["ar-window"] = 0;
        }
    }

    public static IReadOnlyDictionary<string, double> PaperSettings { get; } = new Dictionary<string, double>
    {
        ["window"] = Window,
        ["batch"] = Batch,
        ["kernel"] = Kernel,
        ["skip"] = Skip,
        ["skip-hidden"] = SkipUnits,
        ["ar-window"] = 24,
        ["dropout"] = 0.2,
        ["learning-rate"] = 0.001,
        ["clip"] = 10,
        ["epoch-batches"] = 1000,
    };

    public Model Model { get; }

    public Problem Problem { get; }

    public Dictionary<string, double> Settings { get; }

    public string Title => $"{Model.Name}, {series} series, {units} units";

    /// <summary>The operations in the products of one forward pass, as the equations have them.</summary>
    public double ForecastOperations => 2.0 * Window * (IsLstm ? Recurrent(4, series, units) : Convolution + Grus);

    /// <summary>Going backward takes two products for each one forward, but one where the input is data.</summary>
    public double EpochOperations =>
        Problem.TrainingOrigins(Window).Length * (3 * ForecastOperations - 2.0 * Window * OnData)
        + Problem.ValidationOrigins.Length * ForecastOperations;

    private bool IsLstm => Model.Name == "lstm";

    private double Convolution => Kernel * series * units;

    private double OnData => IsLstm ? 4 * series * units : Convolution;

    private double Grus => Recurrent(3, units, units) + Recurrent(3, units, SkipUnits);

    public TrialSpec Spec(params (string Name, double Value)[] changes)
    {
        var settings = new Dictionary<string, double>(Settings);
        Array.ForEach(changes, change => settings[change.Name] = change.Value);
        var chosen = Model.Parameters.Where(parameter => settings.ContainsKey(parameter.Name)).ToDictionary(
            parameter => parameter.Name,
            parameter => parameter.Accept(settings[parameter.Name].ToString(CultureInfo.InvariantCulture))!.Value);
        return new TrialSpec(Model.Name, Model.Complete(new Configuration(chosen).With("decay", "none"), Problem.Shape), Seed: 1);
    }

    public void WriteRows(string path)
    {
        var group = Problem.Table.Groups[0];
        File.WriteAllLines(
            path, Enumerable.Range(0, group.Length).Select(row => string.Join(',', group.Columns.Select(column => column[row]))));
    }

    private static double Recurrent(int gates, int inputs, int hidden) => gates * hidden * (inputs + hidden);

    /// <summary>A daily and a weekly cycle over a drifting level.</summary>
    private static Table Generate(int rows, int series)
    {
        var random = new Random(1);
        var columns = new double[series][];
        for (var i = 0; i < series; i++)
        {
            var (level, phase) = (0.0, random.Next(168));
            columns[i] = new double[rows];
            for (var row = 0; row < rows; row++)
            {
                level = 0.99 * level + 0.2 * (random.NextDouble() - 0.5);
                columns[i][row] = Math.Round(level + double.SinPi((row + phase) / 12.0) + 0.5 * double.SinPi((row + phase) / 84.0), 4);
            }
        }

        Column[] targets = [.. columns.Select((_, i) => new Column($"y{i}", ColumnRole.Target, ColumnKind.Number))];
        return new Table(new Schema(targets, TimeGrid.RowNumbers), [new SeriesGroup(null, 0, columns)]);
    }
}
