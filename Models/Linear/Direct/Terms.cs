using Almanac.Series.Seasons;
using Almanac.Series.Windows;

namespace Almanac.Models.Linear;

/// <summary>The sorts of term, each of which gets a penalty of its own.</summary>
internal enum TermKind
{
    History,

    /// <summary>With the intercept and the distance from the training mean.</summary>
    Calendar,
    Covariate,

    /// <summary>Recent rows times a wave of the year, by which their weights change from winter to summer.</summary>
    Yearly,
}

/// <summary>Some whole seasons, counted back from the newest, whose mean is one profile of a period.</summary>
internal readonly record struct Band(int Period, int First, int End);

/// <summary>
/// What the regression of one step reads: first the terms of the origin, which all steps share, then those of the forecast row.
/// Saved weights follow this order, so it must not change.
/// </summary>
internal sealed class Terms
{
    private const int CovariateTerms = 96, MostCovariateBlocks = 8, MostYearlyBlocks = 7, MostYearlyCovariates = 8;

    public Terms(LinearSettings settings, FeatureLayout layout, IReadOnlyList<int> periods, IReadOnlyList<Cycle> cycles)
    {
        (Settings, Periods) = (settings, [.. periods.Where(period => period <= settings.Window)]);
        Blocks = [.. Edges(settings.Lags, growth: 0.5)];
        Bands = [.. Periods.SelectMany(BandsOf)];
        Waves = settings.Calendar ? [.. cycles.Select(cycle => WavesOf(cycle, isDaily: cycles[0].Kind != CycleKind.TimeOfDay))] : [];
        Layout = settings.Covariates ? layout : new(layout.Targets, 0, 0, 0, 0);

        // The more covariates there are, the less of each one's history is read.
        var covariates = Layout.Count - Layout.Targets;
        var blocks = Math.Clamp(CovariateTerms / Math.Max(1, 2 * covariates), 1, MostCovariateBlocks);
        CovariateBlocks = [.. Edges(1, growth: 1).Take(1 + blocks)];
        var history = Blocks.Length - 1 + Bands.Sum(band => band.Period > Season ? 2 : 1);
        var recent = (CovariateBlocks.Length - 1) * (covariates + Layout.PastNumbers + Layout.KnownNumbers);
        var levels = settings.Reverts ? 2 : 1;
        Year = settings.Yearly && settings.Calendar ? cycles.ToList().FindIndex(cycle => cycle.Kind == CycleKind.DayOfYear) : -1;
        YearlyBlocks = Year < 0 ? [0] : [.. Edges(2, growth: 1).Take(1 + MostYearlyBlocks)];
        YearlyCovariates = Year < 0 || Layout.PastNumbers > MostYearlyCovariates ? 0 : Layout.PastNumbers;
        var yearly = 2 * (YearlyBlocks.Length - 1 + 2 * YearlyCovariates);
        OfOrigin = history + levels + recent + yearly;
        Kinds =
        [
            .. Of(TermKind.History, history),
            .. Of(TermKind.Calendar, levels),
            .. Of(TermKind.Covariate, recent),
            .. Of(TermKind.Yearly, yearly),
            .. Of(TermKind.History, Bands.Length + Periods.Length),
            .. Of(TermKind.Calendar, Waves.Sum(waves => waves[0].Length)),
            .. Of(TermKind.Covariate, (Season > 1 ? 2 : 1) * (Layout.Known + Layout.KnownNumbers) + Layout.Known),
        ];

        static IEnumerable<TermKind> Of(TermKind kind, int count) => Enumerable.Repeat(kind, count);
    }

    public LinearSettings Settings { get; }

    /// <summary>Without the covariates, if they are not read.</summary>
    public FeatureLayout Layout { get; }

    /// <summary>Those that fit in the window.</summary>
    public int[] Periods { get; }

    /// <summary>The shortest period, or 1.</summary>
    public int Season => Periods.FirstOrDefault(1);

    /// <summary>The lags, from 0, that bound the blocks of the target's history. A block's mean is one term.</summary>
    public int[] Blocks { get; }

    public int[] CovariateBlocks { get; }

    /// <summary>The year's position among the cycles; -1 without <see cref="TermKind.Yearly"/> terms.</summary>
    public int Year { get; }

    public int[] YearlyBlocks { get; }

    /// <summary>How many covariates, from the first, have yearly terms: for their last value, and their mean over a season.</summary>
    public int YearlyCovariates { get; }

    public Band[] Bands { get; }

    /// <summary>For each cycle and each place in it, its terms.</summary>
    public float[][][] Waves { get; }

    public TermKind[] Kinds { get; }

    public int Count => Kinds.Length;

    public int OfOrigin { get; }

    public int OfStep => Count - OfOrigin;

    /// <summary>A short cycle has a 0/1 term for each place, and a long one a few harmonics.</summary>
    private static float[][] WavesOf(Cycle cycle, bool isDaily)
    {
        var harmonics = cycle.Kind switch { CycleKind.DayOfMonth => isDaily ? 2 : 0, CycleKind.DayOfYear => 3, _ => 4 };
        return [.. Enumerable.Range(0, cycle.Places).Select(place => cycle.Places <= 12 ? Flags(place) : Harmonics(place))];

        float[] Flags(int place) => [.. Enumerable.Range(0, cycle.Places).Select(other => other == place ? 1f : 0f)];

        float[] Harmonics(int place) =>
        [
            .. Enumerable.Range(1, harmonics).Select(k => Math.Tau * k * place / cycle.Places)
                .SelectMany(angle => new[] { (float)Math.Sin(angle), (float)Math.Cos(angle) }),
        ];
    }

    /// <summary>Single rows, then ever longer blocks. Past the first season they hold whole seasons, and so measure the level.</summary>
    private IEnumerable<int> Edges(int singles, double growth)
    {
        for (var edge = 0; edge < Settings.Window;)
        {
            yield return edge;
            var next = edge + (edge < singles ? 1 : Math.Max(1, (int)(edge * growth)));
            edge = edge < singles ? next : edge < Season ? Math.Min(next, Season) : (next + Season - 1) / Season * Season;
        }

        yield return Settings.Window;
    }

    /// <summary>Bands double in length, but end where a longer period does, so that the older ones hold all its parts alike.</summary>
    private IEnumerable<Band> BandsOf(int period)
    {
        var (seasons, longer) = (Settings.Window / period, Periods.FirstOrDefault(other => other > period) / period);
        for (var first = 0; first < seasons;)
        {
            var end = Math.Min(Math.Max(1, 2 * first), first < longer ? longer : seasons);
            yield return new(period, first, end);
            first = end;
        }
    }
}
