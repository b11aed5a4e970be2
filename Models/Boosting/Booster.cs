using System.Text;
using static Almanac.Models.Boosting.LightGbmLibrary;

namespace Almanac.Models.Boosting;

/// <summary>Rows for LightGBM to learn from or be judged on.</summary>
/// <param name="Features">Laid out [row, feature]. NaN is a missing value.</param>
internal sealed record LabelledRows(ReadOnlyMemory<float> Features, float[] Labels, float[] Weights);

/// <summary>One run of LightGBM, which grows a tree at a time. It must stay on the thread that made it.</summary>
internal sealed class Booster : IDisposable
{
    /// <summary>Silent, since a trainer's standard output is its pipe. Left to choose a layout, LightGBM would go by timing.</summary>
    private const string FixedSettings = "verbosity=-1 num_threads=1 deterministic=true force_col_wise=true";

    private readonly List<nint> datasets = [];
    private readonly string settings;
    private readonly bool fromZero;

    /// <param name="settings">LightGBM's own, as "key=value key=value", with one metric.</param>
    /// <param name="fromZero">Whether the sum starts at 0, and not at the labels' mean.</param>
    public Booster(string settings, LabelledRows training, LabelledRows? validation, bool fromZero = false)
    {
        Require();
        (this.settings, this.fromZero) = ($"{FixedSettings} {settings}", fromZero);
        try
        {
            Check(CreateBooster(Add(training), this.settings, out var booster));
            Handle = booster;
            if (validation is not null)
            {
                Check(AddValidation(Handle, Add(validation)));
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public nint Handle { get; private set; }

    /// <summary>Adds a tree, unless this round's features and thresholds offer no split. Gives the trees so far.</summary>
    public int Grow()
    {
        Check(Update(Handle, out _));
        Check(CountTrees(Handle, out var trees));
        return trees;
    }

    public double ValidationLoss()
    {
        var loss = 0.0;
        Check(Evaluate(Handle, dataset: 1, out _, new Span<double>(ref loss)));
        return loss;
    }

    /// <summary>The first trees, one at least if there is one.</summary>
    public BoostedTrees Trees(int count)
    {
        var (text, length) = (Array.Empty<byte>(), 1L << 20);
        while (length > text.Length)
        {
            text = new byte[length];
            Check(Save(Handle, first: 0, Math.Max(count, 1), importance: 0, text.Length, out length, text));
        }

        return TreeText.Read(Encoding.UTF8.GetString(text, 0, (int)length - 1));
    }

    public void Dispose()
    {
        _ = FreeBooster(Handle);
        datasets.ForEach(dataset => _ = FreeDataset(dataset));
        datasets.Clear();
        Handle = 0;
    }

    // Later datasets take the first one's bins.
    private nint Add(LabelledRows rows)
    {
        var (count, reference) = (rows.Labels.Length, datasets.FirstOrDefault());
        Check(CreateDataset(rows.Features.Span, Float32, count, rows.Features.Length / count, 1, settings, reference, out var dataset));
        datasets.Add(dataset);
        Check(SetField(dataset, "label", rows.Labels, count, Float32));
        Check(SetField(dataset, "weight", rows.Weights, count, Float32));

        // boost_from_average=false is not enough: a first tree with no split would still be the mean.
        if (fromZero)
        {
            Check(SetField(dataset, "init_score", new double[count], count, Float64));
        }

        return dataset;
    }
}
