using System.Diagnostics;
using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Series.Windows;

namespace Almanac.Models.Ensembles;

/// <summary>Chooses an ensemble's members and their shares on the validation rows, and scores it like any other trial.</summary>
internal sealed class EnsembleTrial
{
    private const int MostMembers = 6, AmpleSeries = 200;
    private const double LeastShare = 0.04, LeastPromise = 0.15;

    /// <summary>About how far one horizon's losses differ by chance, as a share of the loss. More horizons cool it.</summary>
    private const double Temperature = 0.1, SeriesTemperature = 0.3;

    /// <summary>However long validation is, the time after it differs.</summary>
    private const double LeastTemperature = 0.025;

    /// <summary>Even when it is late, no member is given up to save less time than this.</summary>
    private const double LeastScoringSeconds = 1.5;

    /// <summary>A mix within this share of its best member's loss ties with it, and gives way.</summary>
    private const double LeastGain = 0.001;

    /// <summary>What shares by series must gain over common ones, on rows that they were not fitted on.</summary>
    private const double LeastGainBySeries = 0.01;

    /// <summary>The part of a series' prior that is spread over all members, so that it can take up one that most do not want.</summary>
    private const double Openness = 0.1;

    private readonly Trial trial;
    private readonly ValidationSample sample;

    private EnsembleTrial(Trial trial) => (this.trial, sample) = (trial, new ValidationSample(trial.Problem));

    private ProblemShape Shape => trial.Problem.Shape;

    private IEnumerable<int> SomeSeries => Enumerable.Range(0, Math.Min(sample.Series, AmpleSeries))
        .Select(i => (int)((long)i * sample.Series / Math.Min(sample.Series, AmpleSeries)));

    /// <summary>Null when the host suspended it.</summary>
    /// <param name="files">The candidates' model files, the most wanted first.</param>
    /// <exception cref="TrialFailedException">No candidate gave a forecast.</exception>
    public static TrialResult? Run(Trial trial, IReadOnlyList<byte[]> files)
    {
        var (ensemble, watch, candidates) = (new EnsembleTrial(trial), new ClosedFormWatch(trial.Host), new List<Candidate>());
        foreach (var (position, file) in files.Index())
        {
            // Time is left to score an ensemble of the first few.
            trial.Host.ExpectScoring(candidates.Take(MostMembers / 2).Sum(candidate => candidate.ScoringSeconds));
            if ((watch.Proceed() || candidates.Count == 0) && ensemble.Try(position, ModelFile.Read(file)) is { } candidate)
            {
                candidates.Add(candidate);
            }
        }

        if (watch.Suspended)
        {
            return null;
        }

        var (members, common, own) = candidates.Count > 0
            ? ensemble.Choose(candidates)
            : throw new TrialFailedException("No trial could be mixed into an ensemble.");
        var mixed = Ensemble.Of(trial.Manifest, members.ConvertAll(member => member.File), [.. own.SelectMany(row => row), .. common]);
        using var forecaster = mixed.LoadForecaster();
        return TrialRunner.Score(trial, forecaster, mixed) with
        {
            Members = [.. members.Zip(common, (member, share) => new MemberShare(member.Position, share))],
        };
    }

    private Candidate? Try(int position, ModelFile file)
    {
        using var forecaster = file.LoadForecaster();
        var start = Stopwatch.GetTimestamp();
        var errors = sample.Errors(forecaster, new WindowSource(trial.Problem.Table, file.Manifest.Transform, file.Manifest.Horizon));
        var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds * Shape.ScoredOrigins / sample.Origins.Length;
        return errors is null ? null : new Candidate(position, file, errors, seconds);
    }

    /// <summary>Drops members until all matter, and the time that is left will score them.</summary>
    /// <returns>The shares for a series that it does not know, and each known series' own where it has them.</returns>
    private (List<Candidate> Members, double[] Common, double[][] Own) Choose(List<Candidate> members)
    {
        var bySeries = sample.Series > 1 && members.Count > 1 && GainsBySeries(members);
        while (true)
        {
            var common = Common(members);
            var shares = bySeries ? Mean([.. SomeSeries.Select(series => Own(members, common, series, half: null))]) : common;
            var ranked = members.Zip(shares).OrderByDescending(pair => pair.Second).ToList();
            var wanted = ranked.Take(MostMembers).Where(pair => pair.Second >= LeastShare).Select(pair => pair.First).ToList();
            var seconds = Math.Max(trial.Host.SecondsLeft, LeastScoringSeconds);
            var kept = wanted.Where((_, i) => i == 0 || wanted.Take(i + 1).Sum(member => member.ScoringSeconds) <= seconds);
            if (kept.Count() < members.Count)
            {
                members = [.. kept];
            }
            else if (!bySeries && Rival(members, common) is { } single)
            {
                return ([single], [1], []);
            }
            else if (!bySeries || members.Count == 1)
            {
                return (members, common, []);
            }
            else
            {
                double[][] own = [.. Enumerable.Range(0, sample.Series).Select(series => Own(members, common, series, half: null))];
                return (members, Mean(own), own);
            }
        }

        static double[] Mean(double[][] rows) => [.. rows[0].Select((_, member) => rows.Average(row => row[member]))];
    }

    /// <summary>Whether the series' own shares, fitted on either half of validation, beat the common ones on the other.</summary>
    private bool GainsBySeries(List<Candidate> members)
    {
        var (common, own, shared) = (Common(members), 0.0, 0.0);
        foreach (var (series, half) in SomeSeries.SelectMany(series => new[] { (series, 0), (series, 1) }))
        {
            var unseen = sample.Mixing(members.Select(member => member.Errors), series, 1 - half);
            (own, shared) = (own + unseen.Loss(Own(members, common, series, half)), shared + unseen.Loss(common));
        }

        return own < (1 - LeastGainBySeries) * shared;
    }

    /// <summary>The best member, if the mix is not worth its cost beside it.</summary>
    private Candidate? Rival(List<Candidate> members, double[] shares)
    {
        var mixing = sample.Mixing(members.Select(member => member.Errors));
        var (best, loss) = members.Select(member => (member, Loss: mixing.Loss([.. members.Select(other => other == member ? 1.0 : 0)])))
            .MinBy(pair => pair.Loss);
        return Math.Abs(mixing.Loss(shares) - loss) <= LeastGain * loss ? best : null;
    }

    private double[] Common(List<Candidate> members) => sample.Mixing(members.Select(member => member.Errors))
        .Shares(Prior(members), Math.Max(LeastTemperature, Temperature / Math.Sqrt(Math.Max(1, Shape.ValidationHorizons))));

    /// <summary>
    /// A weak model can gain a share by cancelling a bias that only the validation part has, so it must show more for it. A model's
    /// trials split its share.
    /// </summary>
    private double[] Prior(List<Candidate> members)
    {
        var models = members.ConvertAll(member => member.File.Manifest.Model);
        var weights = models.ConvertAll(model =>
            Math.Pow(Math.Max(LeastPromise, Catalogue.Find(model).Promise(Shape)), 2) / models.Count(other => other == model));
        return [.. weights.Select(weight => weight / weights.Sum())];
    }

    private double[] Own(List<Candidate> members, double[] common, int series, int? half)
    {
        var horizons = Math.Max(1, Shape.ValidationHorizons / Shape.Groups) / (half is null ? 1 : 2);
        return sample.Mixing(members.Select(member => member.Errors), series, half).Shares(
            Array.ConvertAll(common, share => double.Lerp(share, 1.0 / members.Count, Openness)), SeriesTemperature / Math.Sqrt(horizons));
    }

    /// <param name="ScoringSeconds">What its forecasts from all scored origins will take.</param>
    private sealed record Candidate(int Position, ModelFile File, float[] Errors, double ScoringSeconds);
}
