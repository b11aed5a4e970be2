using System.Numerics.Tensors;
using Almanac.Models.Files;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Seasons;
using Almanac.Series.Windows;

namespace Almanac.Models.Linear;

/// <summary>
/// Forecasts by the sum of up to three sets of weights: the shared set, one for the origin's phase, and one for the series. Each
/// set holds a regression for every step.
/// </summary>
internal sealed class DirectForecaster : ScaledForecaster
{
    public const int SharedSet = 0;

    private const string Name = "weights";
    private const int MostPhases = 24, FewRows = 8, MostWeights = 40_000_000;

    private readonly SeriesIndex? series;
    private readonly int steps, phases, sets;
    private readonly float[] weights;

    /// <param name="saved">Null for weights of zero, which repeat the anchor.</param>
    public DirectForecaster(
        LinearSettings settings, InputTransform transform, Horizon horizon, IReadOnlyDictionary<string, StoredArray>? saved)
    {
        Terms = new Terms(settings, transform.Layout, transform.Periods, transform.Cycles);
        (steps, phases) = (horizon.Steps, settings.ByPhase ? Phases(transform.Cycles) : 0);
        series = settings.BySeries ? new SeriesIndex(transform) : null;
        sets = 1 + phases + (series?.Count ?? 0);
        if ((long)sets * steps * Terms.Count is > MostWeights and var needed)
        {
            throw new TrialFailedException($"Too little room for the weights of linear: needs {needed}, has {MostWeights}.");
        }

        weights = saved is null
            ? new float[sets * steps * Terms.Count]
            : Array.ConvertAll(StoredArray.Find(saved, Name, sets, steps, Terms.Count).ToDoubles(), weight => (float)weight);
    }

    public Terms Terms { get; }

    public bool HasPhases => phases > 0;

    public override int Lookback => Terms.Settings.Window;

    public override int FewestRows => Math.Min(Lookback, Math.Max(FewRows, 2 * Terms.Season));

    /// <summary>Phases are the places of the first cycle, or runs of them where it has many.</summary>
    public static int Phases(IReadOnlyList<Cycle> cycles) => cycles is [var first, ..] ? Math.Min(first.Places, MostPhases) : 0;

    public int? PhaseSet(WindowSource source, Origin origin) =>
        HasPhases ? 1 + source.Places(origin.Group, origin.Row + 1)[0] * phases / source.Transform.Cycles[0].Places : null;

    public int? SeriesSet(WindowSource source, int group, int target) => 1 + phases + series?.Of(source, group, target);

    public Span<float> WeightsOf(int set, int step) => weights.AsSpan((set * steps + step) * Terms.Count, Terms.Count);

    /// <summary>The forecast less the anchor.</summary>
    public float Change(ReadOnlySpan<float> terms, int step, int? phaseSet, int? seriesSet) =>
        TensorPrimitives.Dot(terms, WeightsOf(SharedSet, step))
        + (phaseSet is { } phase ? TensorPrimitives.Dot(terms, WeightsOf(phase, step)) : 0)
        + (seriesSet is { } own ? TensorPrimitives.Dot(terms, WeightsOf(own, step)) : 0);

    public override IReadOnlyDictionary<string, StoredArray> Weights() => new Dictionary<string, StoredArray>
    {
        [Name] = StoredArray.OfSingles(weights, sets, steps, Terms.Count),
    };

    protected override void ForecastScaled(WindowSource source, ReadOnlySpan<Origin> origins, Span<double> forecasts)
    {
        var (reader, targets) = (new TermReader(Terms, source), source.Layout.Targets);
        for (var target = 0; target < targets; target++)
        {
            for (var i = 0; i < origins.Length; i++)
            {
                var (phaseSet, seriesSet) = (PhaseSet(source, origins[i]), SeriesSet(source, origins[i].Group, target));
                reader.MoveTo(origins[i], target);
                for (var step = 0; step < steps; step++)
                {
                    reader.Aim(step);
                    forecasts[(i * steps + step) * targets + target] =
                        (double)reader.Anchor + Change(reader.Values, step, phaseSet, seriesSet);
                }
            }
        }
    }
}
