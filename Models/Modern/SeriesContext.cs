using Almanac.Models.Layers;
using Almanac.Models.Networks;
using Almanac.Series.Windows;
using static TorchSharp.torch;

namespace Almanac.Models.Modern;

/// <summary>All that a series' own window does not tell, as one vector: the covariates, the calendar, and which target it is.</summary>
internal sealed class SeriesContext
{
    /// <summary>The known covariates of the forecast rows are averaged over at most this many equal spans.</summary>
    private const int MostSpansAhead = 12;

    /// <summary>The covariates' history is averaged between these lags, so that a long one makes few inputs.</summary>
    private static readonly int[] Lags = [0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 72];

    private readonly FeatureLayout layout;
    private readonly int rows;
    private readonly FixedMatrix behind, ahead;
    private readonly Dropout dropout;
    private readonly Dense? shared, level;
    private readonly Weight? identity;

    public SeriesContext(WeightSet weights, NetworkShape shape, int size, Dropout dropout, bool readsLevel)
    {
        (layout, rows, this.dropout) = (shape.Layout, Math.Min(shape.Window, Lags[^1]), dropout);
        int[] edges = [0, .. Lags.Where(lag => lag < rows).Select(lag => rows - lag).Reverse()];
        var spans = Math.Min(shape.Steps, MostSpansAhead);
        behind = FixedMatrix.Means(weights, edges);
        ahead = FixedMatrix.Means(weights, [.. Enumerable.Range(0, spans + 1).Select(span => span * shape.Steps / spans)]);

        var inputs = Columns * (edges.Length - 1) + KnownColumns * spans + layout.Calendar;
        shared = inputs == 0 ? null : new Dense(weights, "context.covariates", inputs, size);
        level = readsLevel ? new Dense(weights, "context.level", 1, size) : null;
        identity = layout.Targets > 1 ? weights.Zeros("context.targets", [layout.Targets, size]) : null;
    }

    public bool IsEmpty => shared is null && level is null && identity is null;

    private int Columns => layout.Count - layout.Targets - layout.Calendar;

    private int KnownColumns => layout.Known - layout.Calendar;

    /// <summary>[sample, size]; null if <see cref="IsEmpty"/>.</summary>
    public Tensor? Forward(Batch batch)
    {
        Tensor?[] terms =
        [
            shared is null ? null : ForEachSeries(shared.Forward(dropout.Forward(cat([.. Summaries(batch)], 1), batch.Pass))),
            level?.Forward((batch.Levels?.Center ?? batch.RecentTargets(1)).reshape(-1, 1)),
            identity?.Value.index_select(0, batch.TargetPositions().flatten()),
        ];
        return IsEmpty ? null : terms.OfType<Tensor>().Aggregate(Arithmetic.Plus);

        Tensor ForEachSeries(Tensor x) => batch.Targets == 1 ? x : x.unsqueeze(1).expand(-1, batch.Targets, -1).flatten(0, 1);
    }

    private IEnumerable<Tensor> Summaries(Batch batch)
    {
        if (Columns > 0)
        {
            yield return behind.Forward(batch.Rows(rows, layout.Targets..^layout.Calendar).transpose(1, 2)).flatten(1);
        }

        if (KnownColumns > 0)
        {
            yield return ahead.Forward(batch.Known!.narrow(2, 0, KnownColumns).transpose(1, 2)).flatten(1);
        }

        if (layout.Calendar > 0)
        {
            yield return batch.Known!.select(1, 0).narrow(1, KnownColumns, layout.Calendar);
        }
    }
}
