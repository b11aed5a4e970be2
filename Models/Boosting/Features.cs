using System.Numerics.Tensors;
using Almanac.Series.Evaluation;
using Almanac.Series.Seasons;
using Almanac.Series.Windows;

namespace Almanac.Models.Boosting;

internal enum FeatureKind
{
    /// <summary>A level that is a simple forecast by itself.</summary>
    Guess,

    /// <summary>A value that the target had, or might have. It is read relative to the anchor and the local scale.</summary>
    Level,

    /// <summary>A difference of the target's values. It is read relative to the local scale.</summary>
    Change,

    Covariate,

    /// <summary>For the linear fit alone: a product or an indicator, which trees form by themselves.</summary>
    Term,

    /// <summary>Tells situations apart, and is of no use to a linear fit.</summary>
    Context,
}

/// <summary>
/// Describes one step of one series from one origin. Saved trees name features by position, so a change to their order or meaning
/// needs a parameter that keeps today's for older model files. For one thread at a time.
/// </summary>
internal sealed class Features
{
    public const int ShortCycles = 7, LongCycles = 4;

    private const int MostPeriods = 3, PlainSpan = 8, DaysAWeek = 7;
    private const int FewColumns = 6, ManyColumns = 40, FewTargets = 8, LargestCrowd = 1000;

    private static readonly int[] RecentLags = [1, 2, 3, 5, 8, 12];

    private static readonly (float Sine, float Cosine)[] YearAngles =
        [.. Enumerable.Range(0, 366).Select(day => float.SinCosPi(day / 183f))];

    private readonly WindowSource source;
    private readonly FeatureColumns columns;
    private readonly List<FeatureKind> kinds = [];
    private readonly int[] periods;
    private readonly int window, span, firstPast, firstKnown, dayOfYear, weekday;
    private readonly float[] scratch, rises, crowd;
    private readonly Recent[] covariates;
    private float[] values = [], seasonal = [];
    private int written, ofOrigin;
    private Origin origin;
    private Recent series;
    private float lowest, slope;

    public Features(WindowSource source, int window)
    {
        var layout = source.Layout;
        (this.source, this.window, columns) = (source, window, FeatureColumns.Of(source));
        periods = Periods(source.Transform.Periods, window);
        span = periods is [var shortest, ..] ? shortest : Math.Min(PlainSpan, window);
        (firstPast, firstKnown) = (layout.Targets is > 1 and <= FewTargets ? 0 : layout.Targets, layout.Count - layout.Known);
        (scratch, rises, covariates) = (new float[window], new float[periods.Length], new Recent[layout.Count]);
        crowd = new float[layout.Targets > FewTargets ? Math.Min(layout.Targets, LargestCrowd) : 0];
        var cycles = source.Transform.Cycles.Select(cycle => cycle.Kind).ToList();
        (dayOfYear, weekday) = (cycles.IndexOf(CycleKind.DayOfYear), cycles.IndexOf(CycleKind.Weekday));

        // Every row has the same features, so any one shows their kinds.
        MoveTo(new Origin(0, 0), target: 0);
        At(0);
    }

    public IReadOnlyList<FeatureKind> Kinds => kinds;

    /// <summary>Where a row holds its keys for <see cref="DateEffects"/>. Empty without a calendar of days.</summary>
    public Range DateKeys { get; private set; }

    /// <summary>How far the series moves in a period, or in a row if it has none, on average over the window.</summary>
    public float Roughness { get; private set; }

    /// <summary>The mean of the last period.</summary>
    public float Level { get; private set; }

    /// <summary>The window's lowest value if the series lay at it at this place of every recent cycle, as at night; else NaN.</summary>
    public float Rest { get; private set; }

    public static int[] Periods(IEnumerable<int> found, int window) => [.. found.Where(period => period < window).Take(MostPeriods)];

    public void MoveTo(Origin next, int target)
    {
        (origin, series, written) = (next, new(columns.UpTo(next, target, window)), 0);
        AddLevels();
        AddChanges();
        AddCharacter(target);
        if (crowd.Length > 0)
        {
            AddCrowd();
        }

        for (var column = firstPast; column < firstKnown; column++)
        {
            AddPast(covariates[column] = new(columns.UpTo(origin, column, window)), IsNumber(column));
        }

        for (var column = firstKnown; column < covariates.Length; column++)
        {
            var length = source.Horizon.Length;
            covariates[column] = new(columns.UpTo(origin with { Row = origin.Row + length }, column, window + length));
        }

        ofOrigin = written;
    }

    /// <summary>The features of a step, counted from 0, which last until the next call.</summary>
    public ReadOnlySpan<float> At(int step)
    {
        var ahead = source.Horizon.FirstStep + step;
        (written, Rest) = (ofOrigin, float.NaN);
        Add(FeatureKind.Context, ahead);
        Add(FeatureKind.Change, slope * ahead);
        AddCalendar(source.Places(origin.Group, origin.Row + ahead));
        for (var i = 0; i < periods.Length; i++)
        {
            AddSeason(i, ahead);
        }

        for (var column = firstPast; column < firstKnown && periods.Length > 0 && firstKnown - firstPast <= FewColumns; column++)
        {
            Add(FeatureKind.Covariate, covariates[column][SamePlace(ahead, span)]);
        }

        for (var column = firstKnown; column < covariates.Length; column++)
        {
            AddKnown(covariates[column], ahead, IsNumber(column));
        }

        return values.AsSpan(0, written);
    }

    /// <summary>The lag of the newest row that lies whole periods before the forecast row.</summary>
    private static int SamePlace(int ahead, int period) => period - 1 - (ahead - 1) % period;

    private bool IsNumber(int column) =>
        column < source.Layout.Targets + source.Layout.PastNumbers || column >= covariates.Length - source.Layout.KnownNumbers;

    private void AddLevels()
    {
        var all = series.Last(window);
        (lowest, Level) = (TensorPrimitives.Min(all), series.Mean(span));
        Add(FeatureKind.Guess, series[0]);
        Add(FeatureKind.Guess, Level);
        Add(FeatureKind.Guess, series.Mean(window));
        Add(FeatureKind.Guess, lowest);
        Add(FeatureKind.Level, TensorPrimitives.Max(all));
        Add(FeatureKind.Level, series.Mean(Math.Max(2, span / 4)));
        Add(FeatureKind.Level, series.Mean(3 * span));
        Add(FeatureKind.Level, series.Mean(7 * span));
        Add(FeatureKind.Level, TensorPrimitives.Min(series.Last(span)));
        Add(FeatureKind.Level, TensorPrimitives.Max(series.Last(span)));
    }

    private void AddChanges()
    {
        foreach (var lag in RecentLags)
        {
            Add(FeatureKind.Change, series[0] - series[lag]);
        }

        var (half, quarter) = (Math.Max(1, series.Count / 2 / span * span), Math.Max(2, span / 4));
        slope = (series.Mean(half) - series.Mean(half, half)) / half;
        Add(FeatureKind.Change, series.Mean(span, 0) - series.Mean(span, span));
        Add(FeatureKind.Change, series.Mean(span, span) - series.Mean(span, 2 * span));
        seasonal = [1, series[0] - series[3], series[0] - series[span], series[0] - Level, Level - series.Mean(window)];
        for (var i = 0; i < periods.Length; i++)
        {
            var period = periods[i];
            rises[i] = series.Mean(span, 0) - series.Mean(span, period);
            Add(FeatureKind.Change, series[0] - series[period]);
            Add(FeatureKind.Change, series[0] - series[period] - (series[1] - series[period + 1]));
            Add(FeatureKind.Change, series[0] - series[period] - (series[3] - series[period + 3]));
            Add(FeatureKind.Change, series.Mean(quarter, 0) - series.Mean(quarter, period));
            Add(FeatureKind.Change, i > 0 ? rises[i] : series.Mean(quarter, quarter) - series.Mean(quarter, quarter + period));
        }
    }

    private void AddCharacter(int target)
    {
        var (distance, scale) = (periods.Length > 0 ? span : 1, source.Scale(origin.Group, target));
        var all = series.Last(window);
        Roughness = series.Roughness(window, distance, scratch);
        Add(FeatureKind.Change, series.Roughness(span, distance, scratch));
        Add(FeatureKind.Change, series.Roughness(3 * span, 1, scratch));
        Add(FeatureKind.Context, Roughness);
        Add(FeatureKind.Context, series[0]);
        Add(FeatureKind.Context, (float)all.Count(lowest) / all.Length);
        Add(FeatureKind.Context, all.Length - 1 - all.LastIndexOfAnyExcept(lowest));
        if (source.Transform.Cycles.Count > 0)
        {
            Add(FeatureKind.Context, source.Places(origin.Group, Math.Max(0, origin.Row))[0]);
        }

        // These tell the series apart, and give a new one the trees of those that it is like.
        Add(FeatureKind.Context, target);
        Add(FeatureKind.Context, scale.Unit > 0 ? (float)Math.Log(scale.Unit) : float.NaN);
        Add(FeatureKind.Context, scale.Apply(0));
    }

    private void AddCalendar(ReadOnlySpan<int> places)
    {
        foreach (var place in places)
        {
            Add(FeatureKind.Context, place);
        }

        var first = written;
        for (var which = 0; which < DateEffects.KeysADate && dayOfYear >= 0 && weekday >= 0; which++)
        {
            Add(FeatureKind.Context, DateEffects.Key(which, places[dayOfYear], places[weekday]));
        }

        DateKeys = first..written;
        for (var day = 0; day < DaysAWeek && weekday >= 0; day++)
        {
            Add(FeatureKind.Term, places[weekday] == day ? 1 : 0);
        }

        // How much of a recent change lasts depends on the time of year.
        if (dayOfYear >= 0)
        {
            var (sine, cosine) = YearAngles[places[dayOfYear]];
            Add(FeatureKind.Term, sine * cosine);
            Add(FeatureKind.Term, sine * sine);
            foreach (var change in seasonal)
            {
                Add(FeatureKind.Term, sine * change);
                Add(FeatureKind.Term, cosine * change);
            }
        }
    }

    private void AddSeason(int which, int ahead)
    {
        var (period, lag) = (periods[which], SamePlace(ahead, periods[which]));
        var (newest, back) = (series[lag], lag + ahead);
        var cycles = Math.Min(which == 0 ? ShortCycles : LongCycles, window / period);
        Span<float> sorted = stackalloc float[ShortCycles];
        var (count, sum, pairs, sinceOrigin, sinceShort) = (0, 0f, 0, 0f, 0f);
        var shortLag = SamePlace(ahead, span);
        for (var at = lag; count < cycles && at < series.Count; at += period, count++)
        {
            var (value, place) = (series[at], count);
            for (; place > 0 && sorted[place - 1] > value; place--)
            {
                sorted[place] = sorted[place - 1];
            }

            (sorted[place], sum) = (value, sum + value);
            if (at + ahead + shortLag < series.Count)
            {
                pairs++;
                sinceOrigin += value - series[at + ahead];
                sinceShort += value - series[at + ahead + shortLag];
            }
        }

        Add(FeatureKind.Guess, newest);
        Add(FeatureKind.Level, series[lag + period]);
        Add(FeatureKind.Guess, sum / count);
        Add(FeatureKind.Guess, count == 0 ? float.NaN : (sorted[(count - 1) / 2] + sorted[count / 2]) / 2);

        // Earlier cycles, moved to where the series is now.
        Add(FeatureKind.Guess, newest + series[0] - series[back]);
        Add(FeatureKind.Guess, newest + rises[which] * (back / period));
        Add(FeatureKind.Guess, series[0] + sinceOrigin / pairs);
        Add(FeatureKind.Change, newest - series[lag + period]);
        if (which > 0)
        {
            Add(FeatureKind.Level, series[shortLag] + newest - series[back + shortLag]);
            Add(FeatureKind.Guess, series[shortLag] + sinceShort / pairs);
            return;
        }

        Add(FeatureKind.Level, series[lag + 2 * period]);
        Add(FeatureKind.Level, count == 0 ? float.NaN : sorted[0]);
        Add(FeatureKind.Level, count == 0 ? float.NaN : sorted[count - 1]);
        Add(FeatureKind.Change, newest - series[lag + 1]);
        Add(FeatureKind.Change, newest - series[SamePlace(ahead + 1, period)]);
        Rest = count >= 3 && sorted[count - 1] == lowest ? lowest : float.NaN;
    }

    // The more columns there are, the less is said of each.
    private void AddPast(Recent column, bool isNumber)
    {
        var (count, mean) = (firstKnown - firstPast, column.Mean(span));
        Add(FeatureKind.Covariate, column[0]);
        if (count <= ManyColumns)
        {
            Add(FeatureKind.Covariate, mean);
        }

        if (isNumber && count <= ManyColumns)
        {
            Add(FeatureKind.Covariate, column[0] - column[1]);
        }

        if (isNumber && source.Layout.PastNumbers + source.Layout.Targets - firstPast <= FewColumns)
        {
            Add(FeatureKind.Covariate, column[0] - column[Math.Max(2, span / 4)]);
            Add(FeatureKind.Covariate, column[0] - column[span]);
            Add(FeatureKind.Covariate, mean - column.Mean(span, span));
            Add(FeatureKind.Covariate, mean - column.Mean(7 * span));
            Add(FeatureKind.Covariate, TensorPrimitives.Max(column.Last(span)) - mean);
            Add(FeatureKind.Covariate, TensorPrimitives.Min(column.Last(span)) - mean);

            // A rise may act one way when the covariate is low and the other when it is high, as temperature does on demand.
            var side = MathF.Tanh(mean);
            Add(FeatureKind.Term, side * mean);
            Add(FeatureKind.Term, side * (column[0] - column[3]));
            Add(FeatureKind.Term, side * (column[0] - column[span]));
            Add(FeatureKind.Term, side * (column[0] - mean));
            Add(FeatureKind.Term, side * (mean - column.Mean(7 * span)));
        }
    }

    // Too many targets to read one by one still show, by their mean, what is happening to them all.
    private void AddCrowd()
    {
        var now = CrowdAt(0);
        Add(FeatureKind.Covariate, now - series[0]);
        Add(FeatureKind.Covariate, now - CrowdAt(1));
        Add(FeatureKind.Covariate, now - CrowdAt(3));
        Add(FeatureKind.Covariate, now - CrowdAt(span));
    }

    private float CrowdAt(int lag)
    {
        if (lag >= series.Count)
        {
            return float.NaN;
        }

        source.History(origin with { Row = origin.Row - lag }, ..crowd.Length, crowd);
        return TensorPrimitives.Sum(crowd) / crowd.Length;
    }

    private void AddKnown(Recent column, int ahead, bool isNumber)
    {
        var (atOrigin, count) = (source.Horizon.Length, source.Layout.Known);
        var (lag, value) = (atOrigin - ahead, column[atOrigin - ahead]);
        Add(FeatureKind.Covariate, value);
        for (var i = 0; i < periods.Length && count <= ManyColumns; i++)
        {
            Add(FeatureKind.Covariate, value - column[atOrigin + SamePlace(ahead, periods[i])]);
        }

        if (count <= ManyColumns)
        {
            Add(FeatureKind.Covariate, value - column[atOrigin]);
        }

        if (isNumber && source.Layout.KnownNumbers <= 2 * FewColumns)
        {
            Add(FeatureKind.Covariate, value - column[lag + 1]);
            Add(FeatureKind.Covariate, value - column[Math.Max(0, lag - 1)]);
            Add(FeatureKind.Covariate, value - column.Mean(span, Math.Max(0, lag - span / 2)));
        }
    }

    private void Add(FeatureKind kind, float value)
    {
        if (written == values.Length)
        {
            kinds.Add(kind);
            Array.Resize(ref values, kinds.Count);
        }

        values[written++] = value;
    }
}
