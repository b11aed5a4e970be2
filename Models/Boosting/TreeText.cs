using System.Globalization;

namespace Almanac.Models.Boosting;

/// <summary>Reads the trees from LightGBM's text form of a model. They must split on numbers, not on categories.</summary>
internal static class TreeText
{
    /// <summary>The bits of a split's decision type.</summary>
    private const int MissingGoesLeft = 2, HasSeenMissing = 8;

    /// <summary>LightGBM reads this, and what lies between it and 0, as 0.</summary>
    private const float NearlyZero = -1e-35f;

    public static BoostedTrees Read(string model) => new([.. model.Split("\nTree=").Skip(1).Select(ReadTree)]);

    private static TreeLeaf[] ReadTree(string text)
    {
        var fields = text[..text.IndexOf("\n\n", StringComparison.Ordinal)].Split('\n').Skip(1)
            .Select(line => line.Split('='))
            .ToDictionary(pair => pair[0], pair => pair[1]);
        var (features, thresholds, types) = (Numbers("split_feature"), Numbers("threshold"), Numbers("decision_type"));
        var (lefts, values) = (Numbers("left_child"), Numbers("leaf_value"));
        return [new(0, 0, 0, MissingIsAbove: false, (float)values[0]), .. features.Select((_, split) => SplitOff(split))];

        // Split n makes leaf n + 1 on its right. The leaf that it divides keeps its number, and so ends up leftmost below it.
        TreeLeaf SplitOff(int split)
        {
            var (node, type) = (split, (int)types[split]);
            while (node >= 0)
            {
                node = (int)lefts[node];
            }

            // A feature that was never missing in training reads a missing value as 0.
            var missingIsAbove = (type & HasSeenMissing) == 0 ? thresholds[split] < 0 : (type & MissingGoesLeft) == 0;
            return new(~node, (int)features[split], RoundDown(thresholds[split]), missingIsAbove, (float)values[split + 1]);
        }

        double[] Numbers(string field) =>
        [
            .. fields[field].Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(number => number == "inf" ? double.MaxValue : double.Parse(number, CultureInfo.InvariantCulture)),
        ];
    }

    /// <summary>Features are single precision, so the same ones lie above this as above the threshold.</summary>
    private static float RoundDown(double threshold) =>
        (float)threshold is var near && (near > threshold || near == NearlyZero) ? float.BitDecrement(near) : near;
}
