using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;

namespace Almanac.Models.Linear;

/// <summary>Works out the terms of one series at one origin, and then of any of its steps. For one thread.</summary>
internal sealed class TermReader
{
    /// <summary>Each feature's rows side by side, from which a long window is copied many times faster.</summary>
    private static readonly ConditionalWeakTable<FeatureMatrix, float[]?[]> Columns = [];

    private readonly Terms terms;
    private readonly WindowSource source;
    private readonly float[] values, window;
    private readonly float[][] profiles, covariates;
    private readonly int covariateRows;
    private Origin origin;

    public TermReader(Terms terms, WindowSource source)
    {
        (this.terms, this.source, values) = (terms, source, new float[terms.Count]);

        // Profiles reach a season further back than their bands, to show what led up to the origin's place.
        window = new float[terms.Settings.Window + terms.Season];
        profiles = [.. terms.Bands.Select(band => new float[terms.Season + band.Period])];
        covariateRows = Math.Max(terms.CovariateBlocks[^1], terms.Season);
        covariates =
        [
            .. Enumerable.Range(terms.Layout.Targets, terms.Layout.Count - terms.Layout.Targets)
                .Select(feature => new float[covariateRows + (IsKnown(feature) ? source.Horizon.Length : 0)]),
        ];
    }

    /// <summary>What the target's terms, and its forecasts, are measured from.</summary>
    public float Anchor { get; private set; }

    public ReadOnlySpan<float> Values => values;

    /// <summary>Sets the origin's terms.</summary>
    public void MoveTo(Origin origin, int target)
    {
        this.origin = origin;
        ReadWindow(target);
        var term = 0;
        for (var block = 1; block < terms.Blocks.Length; block++)
        {
            values[term++] = Block(window, terms.Blocks, block);
        }

        for (var band = 0; band < profiles.Length; band++)
        {
            var profile = Profile(terms.Bands[band], profiles[band]);
            values[term++] = profile[terms.Season - 1];
            if (terms.Bands[band].Period > terms.Season)
            {
                values[term++] = Mean(profile[..terms.Season]);
            }
        }

        values[term++] = 1;
        if (terms.Settings.Reverts)
        {
            values[term++] = Anchor + Mean(window.AsSpan(terms.Season));
        }

        for (var i = 0; i < covariates.Length; i++)
        {
            var (feature, rows) = (terms.Layout.Targets + i, covariates[i]);
            Read(feature, origin.Row + rows.Length - covariateRows, rows);
            for (var block = 1; block < terms.CovariateBlocks.Length; block++)
            {
                Put(feature, Block(rows.AsSpan(0, covariateRows), terms.CovariateBlocks, block), ref term);
            }
        }

        var year = terms.Year < 0 ? [] : terms.Waves[terms.Year][source.Places(origin.Group, origin.Row + 1)[terms.Year]].AsSpan(0, 2);
        foreach (var wave in year)
        {
            for (var block = 1; block < terms.YearlyBlocks.Length; block++)
            {
                values[term++] = wave * Block(window, terms.YearlyBlocks, block);
            }

            foreach (var rows in covariates.AsSpan(0, terms.YearlyCovariates))
            {
                (values[term++], values[term++]) = (wave * rows[^1], wave * Mean(rows.AsSpan(^terms.Season)));
            }
        }
    }

    /// <summary>Sets the terms of a forecast row.</summary>
    /// <param name="step">Among the horizon's steps, from 0.</param>
    public void Aim(int step)
    {
        var (ahead, term, season) = (source.Horizon.FirstStep + step, terms.OfOrigin, terms.Season);
        for (int band = 0, place = 0; band < profiles.Length; band++)
        {
            var profile = profiles[band];
            if (terms.Bands[band].First == 0)
            {
                // The neighbours let a season that comes a little early or late be smoothed.
                place = season + (ahead - 1) % terms.Bands[band].Period;
                values[term++] = (profile[place - 1] + profile[Math.Min(place + 1, profile.Length - 1)]) / 2;
            }

            values[term++] = profile[place];
        }

        var places = terms.Waves.Length == 0 ? [] : source.Places(origin.Group, origin.Row + ahead);
        for (var cycle = 0; cycle < places.Length; cycle++)
        {
            foreach (var wave in terms.Waves[cycle][places[cycle]])
            {
                values[term++] = wave;
            }
        }

        for (var i = covariates.Length - terms.Layout.Known; i < covariates.Length; i++)
        {
            var (feature, row) = (terms.Layout.Targets + i, covariateRows - 1 + ahead);
            Put(feature, covariates[i][row], ref term);
            values[term++] = covariates[i][row - 1];

            // The newest season of the target bears the covariate's effect of that time, which the regression may take out.
            if (season > 1)
            {
                Put(feature, covariates[i][covariateRows - season + (ahead - 1) % season], ref term);
            }
        }
    }

    private static float Mean(ReadOnlySpan<float> rows) => rows.Length == 1 ? rows[0] : TensorPrimitives.Sum(rows) / rows.Length;

    private static float Block(ReadOnlySpan<float> rows, int[] edges, int block) => Mean(rows[^edges[block]..^edges[block - 1]]);

    private bool IsKnown(int feature) => feature >= terms.Layout.Count - terms.Layout.Known;

    /// <summary>A number also gets a term that bends at its mean, as load does against temperature.</summary>
    private void Put(int feature, float value, ref int term)
    {
        values[term++] = value;
        if (feature < terms.Layout.Targets + terms.Layout.PastNumbers || feature >= terms.Layout.Count - terms.Layout.KnownNumbers)
        {
            values[term++] = MathF.Sqrt(1 + value * value) - MathF.Sqrt(2);
        }
    }

    /// <summary>Where the history is short, its oldest season stands in for the rows before it.</summary>
    private void ReadWindow(int target)
    {
        var present = Math.Clamp(origin.Row + 1, 1, terms.Settings.Window);
        var rows = window.AsSpan(^present);
        Read(target, origin.Row, rows);
        Anchor = terms.Settings.FromMean ? Mean(rows) : rows[^1];
        TensorPrimitives.Subtract(rows, Anchor, rows);
        var repeat = present;
        foreach (var period in terms.Periods)
        {
            repeat = period <= present ? period : repeat;
        }

        for (var row = window.Length - present - 1; row >= 0; row--)
        {
            window[row] = window[row + repeat];
        }
    }

    /// <summary>The band's mean season, less its level, which the blocks measure.</summary>
    private Span<float> Profile(Band band, Span<float> into)
    {
        into.Clear();
        for (var back = band.First; back < band.End; back++)
        {
            var season = window.AsSpan(window.Length - back * band.Period - into.Length, into.Length);
            TensorPrimitives.MultiplyAdd(season, 1f / (band.End - band.First), into, into);
        }

        TensorPrimitives.Subtract(into, Mean(into[terms.Season..]), into);
        return into;
    }

    private void Read(int feature, int last, Span<float> into)
    {
        var matrix = source.Matrix(origin.Group);
        if (last + 1 < into.Length || last >= matrix.Rows || matrix.EndsInOpenGap(last))
        {
            matrix.CopyUpTo(last, feature..(feature + 1), into);
            return;
        }

        ref var kept = ref Columns.GetOrAdd(matrix, static (_, count) => new float[]?[count], source.Layout.Count)[feature];
        if (Volatile.Read(ref kept) is not { } column)
        {
            matrix.CopyUpTo(matrix.Rows - 1, feature..(feature + 1), column = new float[matrix.Rows]);
            Volatile.Write(ref kept, column);
        }

        column.AsSpan(last + 1 - into.Length, into.Length).CopyTo(into);
    }
}
