using System.Runtime.InteropServices;
using Almanac.Models.Boosting;
using Almanac.Models.Files;
using Almanac.Models.Training;

namespace Almanac.Models.Tests;

public class BoostedTreesTests
{
    private const int Width = 5, Rows = 1003;

    [Theory]
    [InlineData("objective=l2 num_leaves=40 min_data_in_leaf=3")]
    [InlineData("objective=l1 num_leaves=7 extra_trees=true")]
    [InlineData("objective=binary num_leaves=15")]
    [InlineData("objective=l2 min_data_in_leaf=2000")]
    public void Stored_trees_predict_what_LightGBM_does(string settings)
    {
        // Two features have gaps in training, and a gap itself tells of the label. Afterwards any feature may be missing.
        var (training, unseen) = (Features(seed: 1, gappy: 2), Features(seed: 2, gappy: Width));
        float[] labels = [.. training.Chunk(Width).Select(x => (float.IsNaN(x[0]) ? 2 : x[0]) + (x[1] < 0 ? x[2] : -x[3]) + x[4] / 4)];
        using var booster = new Booster(settings, new(training, labels, [.. labels.Select(_ => 1f)]), validation: null);
        var grown = Enumerable.Range(0, 25).Max(_ => booster.Grow());
        var stored = new Dictionary<string, StoredArray> { ["leaves"] = booster.Trees(grown).Store() };
        var trees = BoostedTrees.Load(new SavedModel(null, null, null, stored));

        // Values on a threshold and just above it show any rounding the wrong way.
        var splits = stored["leaves"].ToDoubles().Chunk(5).Where(leaf => leaf[0] >= 0 && leaf[2] < 100).Take(Rows / 2);
        foreach (var (i, split) in splits.Index())
        {
            unseen[2 * i * Width + (int)split[1]] = (float)split[2];
            unseen[(2 * i + 1) * Width + (int)split[1]] = float.BitIncrement((float)split[2]);
        }

        var (expected, actual) = (new double[Rows], new double[Rows]);
        Assert.Equal(0, PredictRaw(booster.Handle, unseen, 0, Rows, Width, 1, 1, 0, -1, [0], out _, expected));
        trees.Predict(unseen, actual);
        Trials.AssertClose(expected, actual, 1e-6);
        Assert.Equal(settings.EndsWith("2000", StringComparison.Ordinal) ? 1 : 25, trees.Count);
    }

    [Fact]
    public void What_the_library_refuses_fails_the_trial_with_its_reason()
    {
        var rows = new LabelledRows(new float[2], [0, 1], [1, 1]);
        Assert.Contains("num_leaves", Assert.Throws<TrialFailedException>(() => new Booster("num_leaves=1", rows, null)).Message);
    }

    [Fact]
    public void On_Linux_the_library_runs_on_the_OpenMP_that_we_ship()
    {
        LightGbmLibrary.Require();
        var loaded = OperatingSystem.IsLinux() ? File.ReadAllLines("/proc/self/maps") : [];
        var openMp = loaded.Where(line => line.Contains("libgomp", StringComparison.Ordinal)).ToList();
        Assert.Equal(OperatingSystem.IsLinux(), openMp.Count > 0);
        Assert.All(openMp, line => Assert.Contains(AppContext.BaseDirectory, line));
    }

    private static float[] Features(int seed, int gappy)
    {
        var random = new Random(seed);
        return
        [
            .. Enumerable.Range(0, Rows * Width).Select(i =>
                i % Width < gappy && random.Next(5) == 0 ? float.NaN : i % Width == 4 ? random.Next(-2, 3) : 2 * random.NextSingle() - 1),
        ];
    }

    [DllImport("lib_lightgbm", EntryPoint = "LGBM_BoosterPredictForMat")]
    private static extern int PredictRaw(
        nint booster, float[] rows, int type, int count, int width, int isRowMajor, int raw, int first, int trees, byte[] settings,
        out long length, [Out] double[] sums);
}
