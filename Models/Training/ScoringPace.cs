using System.Globalization;
using Almanac.Series.Evaluation;

namespace Almanac.Models.Training;

/// <summary>Gives a trial up once its scoring is clearly too slow for the budget, so that the time goes to another.</summary>
internal sealed class ScoringPace(ITrialHost host, int origins) : IForecastTally
{
    /// <summary>How far an estimate may be off.</summary>
    private const double Doubt = 1.5;

    /// <summary>Shorter work says too little about a pace, and is not worth saving.</summary>
    private const double Moment = 0.5;

    private (double SecondsLeft, int Done)? first;
    private int done;

    /// <summary>Whether the host would stop the trial long before so many seconds have passed.</summary>
    public static bool IsHopeless(ITrialHost host, double seconds) =>
        double.IsFinite(host.Grace) && seconds > Doubt * Math.Max(Moment, host.SecondsLeft + host.Grace);

    /// <exception cref="OutOfTimeException">They are hopeless.</exception>
    public static void Require(ITrialHost host, double seconds)
    {
        if (IsHopeless(host, seconds))
        {
            throw new OutOfTimeException(string.Create(
                CultureInfo.InvariantCulture,
                $"Scoring it would take another {seconds:0} s, which the budget lacks. Give a longer --budget or --stride."));
        }
    }

    public void Add(ReadOnlySpan<Origin> scored, ReadOnlySpan<double> forecasts)
    {
        done += scored.Length;
        if (double.IsInfinity(host.Grace))
        {
            return;
        }

        // The first batch also compiles code and encodes rows, so the clock starts after it.
        first ??= (host.SecondsLeft, done);
        if (done > first.Value.Done && first.Value.SecondsLeft - host.SecondsLeft is >= Moment and var spent)
        {
            Require(host, spent / (done - first.Value.Done) * (origins - done));
        }
    }
}
