using Almanac.Models.Files;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;

namespace Almanac.Models.Boosting;

/// <summary>What a fit settles before it grows trees, and a refit keeps.</summary>
/// <param name="Guess">Counted among the guesses alone, since a refit may meet new labels and so have more features.</param>
/// <param name="Penalty">Among <see cref="AnchorFit.Penalties"/>; -1 for the guess alone.</param>
internal sealed record AnchorChoice(Phase Phase, int Guess, int Penalty);

/// <summary>How a forecast is put together: the trees give its distance from the anchor, in units of the local scale.</summary>
/// <param name="LeastScale">The local scale is this and <paramref name="RoughnessShare"/> of the window's roughness.</param>
/// <param name="IsBinary">The trees then give the whole forecast, as a logit.</param>
internal sealed record Frame(Anchor Anchor, float LeastScale, float RoughnessShare, bool IsBinary)
{
    public float Scale(float roughness) => IsBinary ? 1 : LeastScale + RoughnessShare * roughness;

    public float Start(Anchoring anchoring, ReadOnlySpan<float> features, Setting setting) =>
        IsBinary ? 0 : anchoring.Forecast(features, setting);
}

internal sealed class BoostedForecaster(
    int window, int fewestRows, AnchorChoice choice, Frame frame, DateEffects dates, BoostedTrees trees) : ScaledForecaster
{
    private const int BatchRows = 256;

    public override int Lookback => window;

    public override int FewestRows => fewestRows;

    public AnchorChoice Choice => choice;

    public BoostedTrees Trees => trees;

    protected override bool GivesLogits => true;

    public static BoostedForecaster Load(SavedModel saved, int window)
    {
        var numbers = StoredArray.Find(saved.Weights, "frame", 8).ToDoubles();
        var choice = new AnchorChoice(new((int)numbers[0], (int)numbers[1]), (int)numbers[2], (int)numbers[3]);
        var fits = saved.Rows("anchor", saved.Weights.GetValueOrDefault("anchor")?.Shape.LastOrDefault() ?? 1);
        var anchor = new Anchor((int)numbers[4], [.. fits.Select(fit => Array.ConvertAll(fit, weight => (float)weight))]);
        var frame = new Frame(anchor, (float)numbers[5], (float)numbers[6], saved.Transform.HasBinaryTargets);
        var dates = new DateEffects(saved.Find("dates", 1).ToDoubles());
        return new(window, (int)numbers[7], choice, frame, dates, BoostedTrees.Load(saved));
    }

    public override IReadOnlyDictionary<string, StoredArray> Weights() => new Dictionary<string, StoredArray>
    {
        ["frame"] = StoredArray.Of(
            [
                choice.Phase.Cycle, choice.Phase.Place, choice.Guess, choice.Penalty,
                frame.Anchor.Guess, frame.LeastScale, frame.RoughnessShare, fewestRows,
            ],
            8),
        ["anchor"] = StoredRows.Of(
            [.. frame.Anchor.Fits.Select(fit => Array.ConvertAll(fit, weight => (double)weight))],
            frame.Anchor.Fits.FirstOrDefault()?.Length ?? 1),
        ["dates"] = StoredArray.Of(dates.Effects, dates.Effects.Length, 1),
        ["leaves"] = trees.Store(),
    };

    protected override void ForecastScaled(WindowSource source, ReadOnlySpan<Origin> origins, Span<double> forecasts)
    {
        var (features, targets, steps) = (new Features(source, window), source.Layout.Targets, source.Horizon.Steps);
        var (anchoring, width) = (new Anchoring(frame.Anchor, features.Kinds, steps), features.Kinds.Count);
        var size = Math.Min(BatchRows, forecasts.Length);
        var (rows, sums, waiting, count) = (new float[size * width], new double[size], new (int Output, float Scale)[size], 0);
        for (var target = 0; target < targets; target++)
        {
            for (var i = 0; i < origins.Length; i++)
            {
                features.MoveTo(origins[i], target);
                var (scale, inPhase) = (frame.Scale(features.Roughness), choice.Phase.Holds(source, origins[i]));
                for (var step = 0; step < steps; step++)
                {
                    var row = features.At(step);
                    var restated = rows.AsSpan(count * width, width);
                    var start = frame.Start(anchoring, row, new(step, inPhase, features.Rest));
                    anchoring.Restate(row, start, scale, restated);
                    dates.Replace(restated[features.DateKeys]);
                    var output = (i * steps + step) * targets + target;
                    (forecasts[output], waiting[count++]) = (start, (output, scale));
                    if (count == size)
                    {
                        Correct(forecasts);
                    }
                }
            }
        }

        Correct(forecasts);

        void Correct(Span<double> anchored)
        {
            trees.Predict(rows.AsSpan(0, count * width), sums.AsSpan(0, count));
            for (; count > 0; count--)
            {
                anchored[waiting[count - 1].Output] += waiting[count - 1].Scale * sums[count - 1];
            }
        }
    }
}
