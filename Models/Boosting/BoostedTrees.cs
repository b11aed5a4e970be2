using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Almanac.Models.Files;
using Almanac.Models.Kernels;

namespace Almanac.Models.Boosting;

/// <summary>
/// A tree is its leaves in the order they were made. Every row starts in the first, and each later leaf takes from its
/// <paramref name="Parent"/> the rows whose feature is above its threshold.
/// </summary>
internal readonly record struct TreeLeaf(int Parent, int Feature, float Threshold, bool MissingIsAbove, float Value);

/// <summary>
/// A sum of regression trees. A block of rows replays every split in vector lanes, which has no branch to mispredict and so is
/// faster than following each row's own path.
/// </summary>
internal sealed class BoostedTrees(TreeLeaf[][] trees)
{
    private const int BlockVectors = 4, LeafValues = 5, Root = -1;

    public static BoostedTrees None { get; } = new([]);

    /// <summary>How many rows are evaluated at once.</summary>
    public static int BlockRows => BlockVectors * Vector<float>.Count;

    public int Count => trees.Length;

    public static BoostedTrees Load(SavedModel saved)
    {
        var trees = new List<List<TreeLeaf>>();
        foreach (var leaf in saved.Rows("leaves", LeafValues))
        {
            if (leaf[0] == Root)
            {
                trees.Add([]);
            }

            trees[^1].Add(new((int)leaf[0], (int)leaf[1], (float)leaf[2], leaf[3] == 1, (float)leaf[4]));
        }

        return new([.. trees.Select(tree => tree.ToArray())]);
    }

    public StoredArray Store()
    {
        float[] values =
        [
            .. trees.SelectMany(tree => tree.SelectMany((leaf, number) =>
                new[] { number == 0 ? Root : leaf.Parent, leaf.Feature, leaf.Threshold, leaf.MissingIsAbove ? 1 : 0, leaf.Value })),
        ];
        return StoredArray.OfSingles(values, values.Length / LeafValues, LeafValues);
    }

    /// <param name="rows">Laid out [row, feature]. NaN is a missing value.</param>
    [MethodImpl(Compile.Hot)]
    public void Predict(ReadOnlySpan<float> rows, Span<double> sums)
    {
        sums.Clear();
        if (sums.IsEmpty || trees.Length == 0)
        {
            return;
        }

        // Each feature has two columns. NaN is above no threshold, and in the second it is replaced by what is above all.
        var width = rows.Length / sums.Length;
        var block = new float[width * 2 * BlockRows];
        var columns = MemoryMarshal.Cast<float, Lanes<float>>(block.AsSpan());
        for (var first = 0; first < sums.Length; first += BlockRows)
        {
            var some = sums.Slice(first, Math.Min(BlockRows, sums.Length - first));
            for (var row = 0; row < some.Length; row++)
            {
                var features = rows.Slice((first + row) * width, width);
                for (var feature = 0; feature < features.Length; feature++)
                {
                    block[feature * 2 * BlockRows + row] = features[feature];
                }
            }

            for (var column = 0; column < columns.Length; column += 2)
            {
                ref var plain = ref columns[column];
                columns[column + 1] = new(Raise(plain.A), Raise(plain.B), Raise(plain.C), Raise(plain.D));
            }

            AddTrees(columns, some);
        }
    }

    [MethodImpl(Compile.Inline)]
    private static Vector<float> Raise(Vector<float> values) =>
        Vector.ConditionalSelect(Vector.IsNaN(values), new Vector<float>(float.PositiveInfinity), values);

    [MethodImpl(Compile.Hot)]
    private void AddTrees(ReadOnlySpan<Lanes<float>> columns, Span<double> sums)
    {
        Span<int> reached = stackalloc int[BlockRows];
        foreach (var tree in trees)
        {
            Vector<int> a = default, b = default, c = default, d = default, number = default;
            foreach (ref readonly var leaf in tree.AsSpan(1))
            {
                ref readonly var values = ref columns[2 * leaf.Feature + (leaf.MissingIsAbove ? 1 : 0)];
                var (parent, threshold) = (new Vector<int>(leaf.Parent), new Vector<float>(leaf.Threshold));
                number += Vector<int>.One;
                a = Vector.ConditionalSelect(Vector.Equals(a, parent) & Vector.GreaterThan(values.A, threshold), number, a);
                b = Vector.ConditionalSelect(Vector.Equals(b, parent) & Vector.GreaterThan(values.B, threshold), number, b);
                c = Vector.ConditionalSelect(Vector.Equals(c, parent) & Vector.GreaterThan(values.C, threshold), number, c);
                d = Vector.ConditionalSelect(Vector.Equals(d, parent) & Vector.GreaterThan(values.D, threshold), number, d);
            }

            MemoryMarshal.Cast<int, Lanes<int>>(reached)[0] = new(a, b, c, d);
            for (var row = 0; row < sums.Length; row++)
            {
                sums[row] += tree[reached[row]].Value;
            }
        }
    }

    /// <summary>One value for each row of a block.</summary>
    private record struct Lanes<T>(Vector<T> A, Vector<T> B, Vector<T> C, Vector<T> D);
}
