using Almanac.Tuning;

namespace Almanac.Benchmarks.Tuning;

/// <summary>A function to minimise, with the least value that it takes in its space.</summary>
internal sealed record TestFunction(string Name, Space Space, double Least, Func<Configuration, double> Value)
{
    private static readonly double[] HartmannDepths = [1, 1.2, 3, 3.2];

    public static IReadOnlyList<TestFunction> All { get; } =
    [
        Box("branin", [(-5, 10), (0, 15)], 0.397887, x =>
            Square(x[1] - 5.1 * Square(x[0] / Math.Tau) + 5 * x[0] / Math.PI - 6) + 10 * (1 - 1 / (8 * Math.PI)) * Math.Cos(x[0]) + 10),
        Hartmann(
            -3.86278,
            [[3, 10, 30], [0.1, 10, 35], [3, 10, 30], [0.1, 10, 35]],
            [[3689, 1170, 2673], [4699, 4387, 7470], [1091, 8732, 5547], [381, 5743, 8828]]),
        Hartmann(
            -3.32237,
            [[10, 3, 17, 3.5, 1.7, 8], [0.05, 10, 17, 0.1, 8, 14], [3, 3.5, 1.7, 10, 17, 8], [17, 8, 0.05, 10, 0.1, 14]],
            [
                [1312, 1696, 5569, 124, 8283, 5886], [2329, 4135, 8307, 3736, 1004, 9991],
                [2348, 1451, 3522, 2883, 3047, 6650], [4047, 8828, 8732, 5743, 1091, 381],
            ]),
        Box("rosenbrock-4", Enumerable.Repeat((-5.0, 10.0), 4), 0, x =>
            x.Zip(x.Skip(1), (first, next) => 100 * Square(next - first * first) + Square(first - 1)).Sum()),

        // Off centre, so that a liking for the middle earns nothing.
        Box("ackley-5", Enumerable.Repeat((-15.0, 30.0), 5), 0, x =>
            20 + Math.E - 20 * Math.Exp(-0.2 * Math.Sqrt(x.Average(Square))) - Math.Exp(x.Average(value => Math.Cos(Math.Tau * value)))),
        Mixed(),
    ];

    /// <summary>The best value of some trials, run one after another.</summary>
    public double Minimise(Sampler sampler, int trials)
    {
        var history = new List<Observation>();
        while (history.Count < trials && sampler.Next([new(Name, Space)], history, (_, _) => true) is var (_, point))
        {
            history.Add(new(Name, point, Value(point)));
        }

        return history.Min(trial => trial.Loss)!.Value;
    }

    private static TestFunction Box(string name, IEnumerable<(double Low, double High)> sides, double least, Func<double[], double> value)
    {
        var axes = sides.Select((side, axis) => new RealParameter($"x{axis}", "", side.Low, side.High)).ToList();
        var space = axes.Aggregate(new Space([]), (box, axis) => box.Between(axis, axis.Min, axis.Max));
        return new(name, space, least, point => value([.. axes.Select(axis => point[axis])]));
    }

    /// <param name="centres">In ten-thousandths.</param>
    private static TestFunction Hartmann(double least, double[][] slopes, int[][] centres) =>
        Box($"hartmann-{slopes[0].Length}", slopes[0].Select(_ => (0.0, 1.0)), least, x => -HartmannDepths.Select((depth, well) =>
            depth * Math.Exp(-x.Select((value, axis) => slopes[well][axis] * Square(value - centres[well][axis] / 1e4)).Sum())).Sum());

    /// <summary>Shaped like a network's settings: the best rate depends on the optimiser, and the best dropout on the size.</summary>
    private static TestFunction Mixed()
    {
        var (rate, dropout) = (new RealParameter("rate", "", 1e-5, 1), new RealParameter("dropout", "", 0, 0.8));
        var size = new IntParameter("size", "", 4, 512);
        var optimiser = new ChoiceParameter("optimiser", "", ["sgd", "adam", "rmsprop"]);
        var activation = new ChoiceParameter("activation", "", ["sigmoid", "tanh", "relu", "gelu"]);
        var space = new Space([]).Between(rate, rate.Min, rate.Max, logarithmic: true).Between(size, size.Min, size.Max, logarithmic: true)
            .Between(dropout, dropout.Min, dropout.Max)
            .Over(optimiser, "sgd", "adam", "rmsprop").Over(activation, "sigmoid", "tanh", "relu", "gelu");
        return new("mixed-5", space, 0, point =>
        {
            var (bestRate, floor) = point[optimiser] switch { "adam" => (1e-3, 0), "rmsprop" => (3e-4, 0.2), _ => (0.03, 0.4) };
            return floor + point[activation] switch { "gelu" => 0, "relu" => 0.1, "tanh" => 0.3, _ => 0.8 }
                + 0.5 * Square(Math.Log10(point[rate] / bestRate)) + 0.1 * Square(Math.Log2(point[size] / 96.0))
                + 4 * Square(point[dropout] - 0.03 * Math.Log2(point[size]));
        });
    }

    private static double Square(double value) => value * value;
}
