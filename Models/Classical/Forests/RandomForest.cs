using System.Runtime.InteropServices;
using Almanac.Models.Files;
using Almanac.Models.Linear;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;
using Almanac.Tuning;
using MathNet.Numerics.Statistics;

namespace Almanac.Models.Classical;

/// <summary>
/// A random forest (Breiman 2001) for each step of each target, as the position-attention paper compares with. Unlike Breiman's, a
/// tree draws its samples without replacement, splits binned inputs and has a limit on its leaves. Trees cannot extrapolate, so a
/// forest learns the change from the last value where that varies less in training than the value does.
/// </summary>
internal sealed class RandomForest : ClosedFormModel
{
    private const double AffordableCells = 3e6, AffordableInputs = 400, AffordableTreeBytes = 3e8;
    private const int DefaultTrees = 50;

    /// <summary>The library cannot be interrupted, so it is given about this many trees × samples × inputs at a time.</summary>
    private const double CellsAtOnce = 1e8;

    private const int LeastTreesAtOnce = 10;

    /// <summary>Two nodes, in the four copies that saving makes.</summary>
    private const double LeafBytes = 2 * Tree.NodeValues * sizeof(float) * 4;

    private static readonly IntParameter Trees = new("trees", "Trees for each step of each target", 1, 100_000);
    private static readonly IntParameter Leaves = new("leaves", "The most leaves of a tree", 2, 4096) { Default = 64 };
    private static readonly IntParameter LeafRows = new("leaf-rows", "The fewest samples in a leaf", 1, 1_000_000) { Default = 5 };
    private static readonly IntParameter Bins = new("bins", "The most values that an input is rounded to", 2, 4096) { Default = 32 };
    private static readonly RealParameter RowShare = new("row-share", "Share of the samples a tree sees", 0.01, 1) { Default = 0.632 };
    private static readonly RealParameter InputShare = new("input-share", "Share of the inputs a split tries", 0.01, 1) { Default = 1 };

    public override string Name => "random-forest";

    public override string Summary => "Random forests on the history of all series and covariates";

    public override bool IsTriedByDefault => false;

    public override bool IsRandom => true;

    public override Covariates Covariates => Covariates.Past | Covariates.Known;

    public override IReadOnlyList<Parameter> Parameters { get; } =
        [Lookback.Window, Trees, Leaves, LeafRows, Bins, RowShare, InputShare, Scaling.Parameter];

    public override Grid DefaultGrid(ProblemShape shape) =>
        Grid.Defaults.Over(Lookback.Window, SuitedWindow(shape), Math.Max(1, SuitedWindow(shape) / 6)).Over(LeafRows, 5, 100);

    public override Forecaster Load(SavedModel saved)
    {
        var outputs = StoredArray.Find(saved.Weights, "outputs", saved.Horizon.Steps * saved.Layout.Targets, 2).ToDoubles();
        Forest[] forests = [.. outputs.Chunk(2).Select(output => new Forest(LearnsChange: output[0] == 1, Mean: output[1]))];
        var nodes = MemoryMarshal.Cast<byte, float>(saved.Find("nodes", Tree.NodeValues).Bytes.Span);
        foreach (var tree in saved.Rows("trees", 2))
        {
            var length = (int)tree[1] * Tree.NodeValues;
            forests[(int)tree[0]].Members.Add(new Tree(nodes[..length].ToArray()) is { IsSound: true } sound
                ? sound
                : throw new AlmanacException("The model file is damaged: a tree leads back into itself."));
            nodes = nodes[length..];
        }

        return new Averaging(saved.Layout, saved.Configuration[Lookback.Window], forests);
    }

    protected override Forecaster Fit(Trial trial, Origin[] origins, Func<bool> proceed)
    {
        var (settings, layout, random) = (trial.Configuration, trial.Source.Layout, new Random(trial.Spec.Seed));
        var samples = new WindowSamples(trial.Source, origins, settings[Lookback.Window], new(0, layout));
        var (inputs, forests) = (Inputs(samples), new Forest[samples.Outputs]);
        var grower = new TreeGrower(settings[Leaves], settings[LeafRows], settings[Bins], settings[RowShare], settings[InputShare]);
        var atOnce = (int)Math.Max(LeastTreesAtOnce, CellsAtOnce / samples.Count / samples.Features);
        Array.Fill(forests, new Forest(LearnsChange: true, Mean: 0));

        // Every output gets some trees before any gets more, in case the budget ends.
        for (var grown = 0; grown < settings[Trees]; grown += atOnce)
        {
            for (var output = 0; output < forests.Length && proceed(); output++)
            {
                if (Observations(trial.Source, origins, output) is { Count: > 0 } observed)
                {
                    var forest = forests[output] = grown == 0 ? Forest.For(observed) : forests[output];
                    var examples = observed.Select(one => (inputs[one.Sample], (float)(one.Label(forest.LearnsChange) - forest.Mean)));
                    forest.Members.AddRange(grower.Grow([.. examples], Math.Min(atOnce, settings[Trees] - grown), random.Next()));
                }
            }
        }

        return new Averaging(layout, settings[Lookback.Window], forests);
    }

    protected override Configuration Suit(Configuration configuration, ProblemShape shape)
    {
        var affordable = AffordableTreeBytes / LeafBytes / configuration[Leaves] / shape.Targets / shape.Horizon.Steps;
        return base.Suit(configuration, shape).OrDefault(Trees, (int)Math.Clamp(affordable, 1, DefaultTrees));
    }

    protected override double Bytes(Configuration configuration, FeatureLayout layout, Horizon horizon, long samples)
    {
        var (regression, leaves) = (new Regression(0, layout), Math.Min(configuration[Leaves], samples));
        return LeafBytes * leaves * configuration[Trees] * regression.Outputs(horizon)
            + TreeGrower.Bytes(samples, regression.Inputs(configuration[Lookback.Window], horizon), leaves, configuration[Bins]);
    }

    protected override int AffordableWindow(ProblemShape shape) =>
        WindowOf(Math.Min(AffordableInputs, AffordableCells / shape.TotalTrainingRows / shape.Targets / shape.Horizon.Steps), shape);

    private static float[][] Inputs(WindowSamples samples)
    {
        var (row, rows) = (new double[samples.Features], new float[samples.Count][]);
        for (var sample = 0; sample < rows.Length; sample++)
        {
            samples.ReadFeatures(sample, row);
            rows[sample] = Array.ConvertAll(row, value => (float)value);
        }

        return rows;
    }

    private static List<Observation> Observations(WindowSource source, Origin[] origins, int output)
    {
        var (step, target) = Math.DivRem(output, source.Layout.Targets);
        var samples = new WindowSamples(source, origins, window: 1, Regression.OfTarget(target));
        var (last, changes, observed) = (new double[1], new double[samples.Outputs], new List<Observation>());
        for (var sample = 0; sample < samples.Count; sample++)
        {
            samples.ReadFeatures(sample, last);
            samples.ReadOutputs(sample, changes);
            if (!double.IsNaN(changes[step]))
            {
                observed.Add(new(sample, last[0], changes[step]));
            }
        }

        return observed;
    }

    private readonly record struct Observation(int Sample, double Last, double Change)
    {
        public double Label(bool asChange) => asChange ? Change : Last + Change;
    }

    /// <param name="Mean">That of its labels. The trees learn what is left.</param>
    private sealed record Forest(bool LearnsChange, double Mean)
    {
        public List<Tree> Members { get; } = [];

        public static Forest For(List<Observation> observed)
        {
            double Variance(bool asChange) => observed.Select(one => one.Label(asChange)).PopulationVariance();
            var learnsChange = Variance(asChange: true) <= Variance(asChange: false);
            return new(learnsChange, observed.Average(one => one.Label(learnsChange)));
        }
    }

    private sealed class Averaging(FeatureLayout layout, int window, Forest[] forests) : RegressionForecaster([new(0, layout)], window)
    {
        public override IReadOnlyDictionary<string, StoredArray> Weights()
        {
            var trees = forests.SelectMany((forest, output) => forest.Members.Select(tree => (Output: output, tree.Nodes))).ToArray();
            float[] nodes = [.. trees.SelectMany(tree => tree.Nodes)];
            return new Dictionary<string, StoredArray>
            {
                ["outputs"] = StoredRows.Of([.. forests.Select(forest => new[] { forest.LearnsChange ? 1 : 0, forest.Mean })], 2),
                ["trees"] = StoredRows.Of([.. trees.Select(tree => new double[] { tree.Output, tree.Nodes.Length / Tree.NodeValues })], 2),
                ["nodes"] = StoredArray.OfSingles(nodes, nodes.Length / Tree.NodeValues, Tree.NodeValues),
            };
        }

        protected override void Predict(int regression, ReadOnlySpan<double> inputs, ReadOnlySpan<double> last, Span<double> changes)
        {
            foreach (var (output, forest) in forests.Index())
            {
                changes[output] = forest.Mean - (forest.LearnsChange ? 0 : last[output % last.Length]);
                foreach (var tree in forest.Members)
                {
                    changes[output] += tree.Predict(inputs) / forest.Members.Count;
                }
            }
        }
    }
}
