using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;

namespace Almanac.Models.Linear;

/// <summary>Fits a forecaster's sets of weights in turn, each to what the earlier ones leave unexplained.</summary>
internal sealed class DirectFit(Trial trial, DirectForecaster forecaster, Func<bool> proceed)
{
    /// <summary>The values that a design may hold. Steps beyond that are taken in further turns.</summary>
    public const int DesignValues = 8_000_000;

    private const int Folds = 4;
    private const double GoldenShare = 0.6180339887498949;

    /// <summary>Times the mean error.</summary>
    private const double SmallError = 0.2, WildError = 2;

    /// <summary>A pass of reweighting always stops short, so it is taken further. Below 2, that cannot raise the loss.</summary>
    private const double Overshoot = 1.6;

    private readonly Terms terms = forecaster.Terms;
    private readonly LinearSettings settings = forecaster.Terms.Settings;
    private readonly WindowSource source = trial.Source;
    private readonly TermReader reader = new(forecaster.Terms, trial.Source);
    private readonly Design design = new(forecaster.Terms);
    private readonly Penalties penalties = new(forecaster.Terms.Kinds, proceed);
    private readonly int steps = trial.Problem.Horizon.Steps;

    public void Run()
    {
        var (origins, budget) = (trial.TrainingOrigins(HistoryToLearnFrom()), new SampleBudget(terms, steps));
        int[] targets = [.. Enumerable.Range(0, source.Layout.Targets)];
        Fit(DirectForecaster.SharedSet, Draw(origins, targets, budget.Shared));
        var phases = origins.Where(_ => forecaster.HasPhases).ToLookup(origin => forecaster.PhaseSet(source, origin)!.Value);
        foreach (var phase in phases.TakeWhile(_ => proceed()))
        {
            Fit(phase.Key, Draw([.. phase], targets, budget.OfEach(phases.Count)));
        }

        var series = origins.Where(_ => settings.BySeries).GroupBy(origin => origin.Group, (_, own) => own.ToArray())
            .SelectMany(own => targets, (own, target) => (Origins: own, Target: target))
            .GroupBy(one => forecaster.SeriesSet(source, one.Origins[0].Group, one.Target)).Where(set => set.Key is not null).ToList();
        foreach (var set in series.TakeWhile(_ => proceed()))
        {
            Fit(set.Key!.Value, Draw([.. set.SelectMany(one => one.Origins)], [set.First().Target], budget.OfEach(series.Count)));
        }
    }

    /// <summary>Short data cannot spare a whole window, and padding does little harm to the window's older rows.</summary>
    private int HistoryToLearnFrom() => Math.Max(settings.Window / 3, terms.Periods.LastOrDefault(1));

    /// <summary>How far through its group's training rows an origin lies, from 0 to 1.</summary>
    private double Progress(Origin origin) => (double)origin.Row / trial.Problem.Splits[origin.Group].Validation;

    /// <summary>Evenly spread, but jittered, so as to fall in with no period and no order of the series.</summary>
    private Sample[] Draw(Origin[] origins, int[] targets, int most)
    {
        var all = (long)origins.Length * targets.Length;
        var samples = new Sample[Math.Min(all, most)];
        for (var i = 0; i < samples.Length; i++)
        {
            var index = samples.Length == all ? i : (long)((i + i * GoldenShare % 1) * all / samples.Length);
            var (origin, target) = (origins[index / targets.Length], targets[index % targets.Length]);
            samples[i] = new(origin, target, Stake(origin.Group, target), Math.Exp(settings.Recency * (Progress(origin) - 1)));
        }

        // In order of time, so that a fold is a stretch of it, and shares few rows with the others.
        var highest = samples.Max(sample => sample.Stake);
        var ordered = samples.Where(sample => sample.Stake > 0).OrderBy(sample => Progress(sample.Origin));
        return [.. ordered.Select(sample => sample with { Stake = sample.Stake / highest })];
    }

    /// <summary>What an error of one scaled unit costs in the problem's metric.</summary>
    private double Stake(int group, int target)
    {
        var (scale, yardstick) = (source.Scale(group, target), trial.Problem.Yardsticks[group, target]);
        var measure = trial.Problem.Metric switch
        {
            Metrics.Mase => yardstick.NaiveError > 0 ? yardstick.NaiveError : yardstick.Deviation,
            Metrics.Smape => double.Hypot(yardstick.Mean, yardstick.Deviation),
            Metrics.Corr => yardstick.Deviation,
            _ => trial.Problem.Protocol.ScoreScale == ScoreScale.Standard ? yardstick.Deviation : 1,
        };
        return scale.Constant ? 0 : (scale.Knee > 0 ? yardstick.Deviation : scale.Unit) / measure;
    }

    private void Fit(int set, Sample[] samples)
    {
        var isCorrection = set != DirectForecaster.SharedSet;
        int[] probes = [.. new[] { 0, steps / 4, steps - 1 }.Distinct()];
        if (ChoosePenalties(samples, probes, isCorrection) is not { } chosen)
        {
            return;
        }

        var atOnce = Math.Max(1, (DesignValues / samples.Length - terms.OfOrigin) / (terms.OfStep + 1));
        var gram = design.NewGram();
        foreach (var some in Enumerable.Range(0, steps).Chunk(atOnce))
        {
            var weights = Read(samples, some, isCorrection);
            for (var i = 0; i < some.Length; i++)
            {
                if (!proceed())
                {
                    return;
                }

                Solve(i, samples, weights[i], Between(probes, chosen, some[i]), gram, forecaster.WeightsOf(set, some[i]));
            }
        }
    }

    /// <summary>The powers for each of a few steps. Null when the set would help at none of them, or time is up.</summary>
    private double[][]? ChoosePenalties(Sample[] samples, int[] probes, bool isCorrection)
    {
        if (samples.Length < Folds || !proceed())
        {
            return null;
        }

        var (weights, chosen) = (Read(samples, probes, isCorrection), new double[]?[probes.Length]);
        for (var probe = 0; probe < probes.Length && proceed(); probe++)
        {
            var folds = new Matrix[Folds];
            for (var fold = 0; fold < Folds; fold++)
            {
                folds[fold] = design.NewGram();
                design.AddGram(probe, weights[probe], (fold * samples.Length / Folds)..((fold + 1) * samples.Length / Folds), folds[fold]);
            }

            chosen[probe] = penalties.Choose(folds, isCorrection);
        }

        return chosen.All(powers => powers is null) ? null : [.. chosen.Select(powers => powers ?? Penalties.Highest)];
    }

    private double[] Between(int[] probes, double[][] chosen, int step)
    {
        var after = Array.FindIndex(probes, probe => probe >= step);
        var before = Math.Max(0, after - 1);
        var share = after == 0 ? 0 : Math.Log((step + 1.0) / (probes[before] + 1), (probes[after] + 1.0) / (probes[before] + 1));
        var shift = Math.Log10(settings.Penalty);
        return [.. chosen[before].Zip(chosen[after], (a, b) => Math.Max(Penalties.Least, double.Lerp(a, b, share) + shift))];
    }

    /// <summary>Fills the design, and gives each step's weights for its samples: 0 where the target is missing.</summary>
    private float[][] Read(Sample[] samples, int[] some, bool isCorrection)
    {
        design.Reset(samples.Length, some.Length);
        var weights = Array.ConvertAll(some, _ => new float[samples.Length]);
        var truths = new float[some[^1] - some[0] + 1];
        foreach (var (index, (origin, target, stake, recency)) in samples.Index())
        {
            var (phaseSet, seriesSet) = (forecaster.PhaseSet(source, origin), forecaster.SeriesSet(source, origin.Group, target));
            source.Matrix(origin.Group).CopyObservedUpTo(origin.Row + source.Horizon.FirstStep + some[^1], target..(target + 1), truths);
            reader.MoveTo(origin, target);
            design.SetOrigin(index, reader.Values);
            for (var i = 0; i < some.Length; i++)
            {
                reader.Aim(some[i]);
                var left = truths[some[i] - some[0]] - reader.Anchor - forecaster.Change(reader.Values, some[i], phaseSet, seriesSet);
                design.SetStep(index, i, reader.Values, float.IsNaN(left) ? 0 : left);
                weights[i][index] = float.IsNaN(left) ? 0 : (float)(stake * stake * recency);
            }
        }

        // What earlier sets leave is mostly noise, whose wild values would lead a first fit, and the choice of its penalty, astray.
        for (var i = 0; i < some.Length && isCorrection && settings.Absolute; i++)
        {
            Temper(samples, design.Outputs(i), WildError, weights[i]);
        }

        return weights;
    }

    private void Solve(int step, Sample[] samples, float[] weights, double[] powers, Matrix gram, Span<float> into)
    {
        var residuals = settings.Absolute ? new float[samples.Length] : [];
        for (var pass = 0; pass < settings.Passes; pass++)
        {
            if (pass > 0)
            {
                design.Residuals(step, into, residuals);
                Temper(samples, residuals, SmallError, weights);
            }

            gram.Clear();
            design.AddGram(step, weights, .., gram);
            var (solved, reach) = (penalties.Solve(gram, powers), pass == 0 ? 1 : Overshoot);
            for (var term = 0; term < into.Length; term++)
            {
                into[term] = (float)double.Lerp(into[term], solved[term], reach);
            }
        }
    }

    /// <summary>Divides each squared error by its size, which makes it an absolute one. Small errors stay squared.</summary>
    /// <param name="floor">Errors are small below this many times their mean.</param>
    private static void Temper(Sample[] samples, ReadOnlySpan<float> errors, double floor, float[] weights)
    {
        var (sum, count) = (0.0, 0);
        for (var i = 0; i < samples.Length; i++)
        {
            (sum, count) = weights[i] > 0 ? (sum + samples[i].Stake * Math.Abs(errors[i]), count + 1) : (sum, count);
        }

        var small = floor * sum / count;
        for (var i = 0; i < samples.Length && small > 0; i++)
        {
            var (stake, size) = (samples[i].Stake, samples[i].Stake * Math.Abs(errors[i]));
            weights[i] = weights[i] > 0 ? (float)(stake * stake * samples[i].Recency * small / (size > small ? size : small)) : 0;
        }
    }

    private readonly record struct Sample(Origin Origin, int Target, double Stake, double Recency);
}
