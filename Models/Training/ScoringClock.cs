using Almanac.Models.Networks;

namespace Almanac.Models.Training;

/// <summary>Times a network's forecasts by the host's clock, and has the host set aside what the trial's scoring will take.</summary>
internal sealed class ScoringClock(Trial trial, NetworkForecaster network)
{
    /// <summary>Shorter work is not worth timing, nor worth leaving out for lack of time.</summary>
    private const double Moment = 0.05;

    /// <summary>A machine's speed varies, and a trial that overruns is lost.</summary>
    private const double Margin = 1.2;

    private double secondsAnOrigin;
    private bool hasTimedValidation;

    private int Validation => trial.Problem.ValidationOrigins.Length;

    private int Scored => Validation + trial.Problem.TestOrigins.Length;

    /// <summary>Whether a validation pass would still leave the time to score the trial.</summary>
    public bool CanValidate => trial.Host.SecondsLeft + Moment >= secondsAnOrigin * (Validation + Scored);

    /// <summary>Times a few validation origins, unless all have been timed or there is no budget.</summary>
    public void Sample()
    {
        if (hasTimedValidation || double.IsInfinity(trial.Host.SecondsLeft))
        {
            return;
        }

        // The first forecast compiles code and encodes rows.
        trial.Score(network, trial.Problem.ValidationOrigins[..1]);
        var count = Math.Min(network.Feeding.ForecastOrigins, Validation);
        for (Time(count); count < Validation && count * secondsAnOrigin < Moment; Time(count))
        {
            count = (int)Math.Min(4L * count, Validation);
        }

        // A sample is short, so one stall of the machine could inflate it: a verdict needs two.
        if (ScoringPace.IsHopeless(trial.Host, secondsAnOrigin * Scored))
        {
            Time(count);
            ScoringPace.Require(trial.Host, secondsAnOrigin * Scored);
        }
    }

    public Dictionary<string, double?> Validate()
    {
        hasTimedValidation = true;
        return Time(Validation);
    }

    /// <param name="withValidation">Whether a validation pass is to come before the trial is scored.</param>
    public void Reserve(bool withValidation) =>
        trial.Host.ExpectScoring(Margin * secondsAnOrigin * (Scored + (withValidation ? Validation : 0)));

    private Dictionary<string, double?> Time(int origins)
    {
        var before = trial.Host.SecondsLeft;
        var scores = trial.Score(network, trial.Problem.ValidationOrigins[..origins]);
        secondsAnOrigin = before - trial.Host.SecondsLeft is >= 0 and < double.PositiveInfinity and var took ? took / origins : 0;
        return scores;
    }
}
