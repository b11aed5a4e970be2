using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;

namespace Almanac.Models.Classical;

/// <summary>Grows trees with ML.NET's FastForest. Only this file names the library, so only fitting a forest loads it.</summary>
internal sealed class TreeGrower(int leaves, int leafRows, int bins, double rowShare, double inputShare)
{
    /// <summary>The inputs with the library's copies of them, and its histograms.</summary>
    public static double Bytes(double samples, double inputs, double leaves, double bins) => 12 * inputs * (samples + leaves * bins);

    /// <summary>A tree that finds no split is left out.</summary>
    public Tree[] Grow((float[] Inputs, float Label)[] examples, int trees, int seed)
    {
        if (examples.All(one => one.Label == examples[0].Label) || examples.All(one => one.Inputs.SequenceEqual(examples[0].Inputs)))
        {
            return [];
        }

        var (context, schema) = (new MLContext(seed), SchemaDefinition.Create(typeof(Example)));
        schema[nameof(Example.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, examples[0].Inputs.Length);
        var rows = examples.Select(one => new Example { Features = one.Inputs, Label = one.Label });
        var trainer = context.Regression.Trainers.FastForest(new FastForestRegressionTrainer.Options
        {
            NumberOfTrees = trees,
            NumberOfLeaves = leaves,
            MinimumExampleCountPerLeaf = leafRows,
            MaximumBinCountPerFeature = bins,
            BaggingSize = rowShare < 1 ? 1 : 0,
            BaggingExampleFraction = rowShare,
            FeatureFraction = 1,
            FeatureFractionPerSplit = inputShare,
            Seed = seed,
            FeatureSelectionSeed = seed,
            NumberOfThreads = 1,
            NumberOfQuantileSamples = 1,

            // Otherwise it writes the examples to a temporary file.
            DiskTranspose = false,
        });
        return [.. trainer.Fit(context.Data.LoadFromEnumerable(rows, schema)).Model.TrainedTreeEnsemble.Trees.Select(Flatten)];
    }

    private static Tree Flatten(RegressionTreeBase tree)
    {
        var nodes = new List<float>();
        Add(tree.NumberOfNodes == 0 ? ~0 : 0);
        return new Tree([.. nodes]);

        // The library numbers its leaves by their complement.
        void Add(int node)
        {
            if (node < 0)
            {
                nodes.AddRange([Tree.Leaf, (float)tree.LeafValues[~node], 0]);
                return;
            }

            nodes.AddRange([tree.NumericalSplitFeatureIndexes[node], tree.NumericalSplitThresholds[node], 0]);
            var link = nodes.Count - 1;
            Add(tree.LeftChild[node]);
            nodes[link] = nodes.Count / Tree.NodeValues;
            Add(tree.RightChild[node]);
        }
    }

    private sealed class Example
    {
        public float[] Features { get; set; } = [];

        public float Label { get; set; }
    }
}
