using System.Numerics.Tensors;
using Almanac.Series.Evaluation;
using Almanac.Tuning;

namespace Almanac.Models.Smoothing;

/// <summary>
/// Exponential smoothing in state-space form, with the form chosen for each series by AICc (Hyndman, Koehler, Snyder and Grose
/// 2002). Unlike theirs, the first state is not estimated: it is worked out from whatever rows a forecast reads, the season by
/// decomposition and the rest by smoothing backwards. Trends are never multiplicative.
/// </summary>
internal sealed class Ets : SmoothingModel
{
    private const string Auto = "auto", None = "none", Additive = "additive", Multiplicative = "multiplicative", Damped = "damped";
    private const double LeastPhi = 0.8, MostPhi = 0.98;

    private static readonly string[] Trends = [None, Additive, Damped], Seasons = [None, Additive, Multiplicative];

    private static readonly ChoiceParameter Error =
        new("error", "Whether errors grow with the level", [Auto, Additive, Multiplicative]) { Default = Auto };

    private static readonly ChoiceParameter Trend = new("trend", "The trend's form", [Auto, .. Trends]) { Default = Auto };
    private static readonly ChoiceParameter Season = new("season", "The season's form", [Auto, .. Seasons]) { Default = Auto };

    public override string Name => "ets";

    public override string Summary => "Exponential smoothing of each series' level, trend and season";

    public override IReadOnlyList<Parameter> Parameters { get; } = [Lookback.Window, Period, Error, Trend, Season];

    /// <summary>The form (three times the trend's number, plus the season's), then alpha, beta, gamma and phi.</summary>
    protected override double[] Naive => [0, 1, 0, 0, 0];

    protected override int EstimationPasses => 500;

    public override Grid DefaultGrid(ProblemShape shape) => Grid.Defaults.Over(Trend, Auto, Damped, None).Over(Period, Periods(shape));

    public override Space SearchSpace(ProblemShape shape) => base.SearchSpace(shape)
        .Over(Trend, Auto, None, Additive, Damped)
        .Over(Season, Auto, None, Additive, Multiplicative);

    protected override double[] Estimate(double[] rows, double[] observed, Configuration configuration)
    {
        var (error, positive) = (configuration[Error], TensorPrimitives.Min<double>(rows) > 0);
        var seasons = Allowed(configuration[Season], Seasons)
            .Select(season => new Decomposition(rows, configuration[Period], (SeasonForm)Array.IndexOf(Seasons, season)))
            .DistinctBy(parts => parts.Form);

        // Rare events show no trend, only the chance of where they fell.
        var trends = Allowed(configuration[Trend], IsMostlyZero(rows) ? [None] : Trends);
        var best = seasons.SelectMany(_ => trends, (parts, trend) => Fit(parts, trend, IsRelative(parts))).MinBy(fit => fit.Aicc)!;

        // The error's form changes no forecast but through the estimates, so the other one is tried only for the winner.
        if (error == Auto && positive && !IsRelative(best.Parts))
        {
            var other = Fit(best.Parts, best.Trend, relative: true);
            best = other.Aicc < best.Aicc ? other : best;
        }

        var (alpha, beta, gamma, phi) = best.Process;
        return [Seasons.Length * Array.IndexOf(Trends, best.Trend) + (int)best.Parts.Form, alpha, beta, gamma, phi];

        bool IsRelative(Decomposition parts) =>
            error == Auto ? parts.Form == SeasonForm.Multiplicative : error == Multiplicative && positive;

        Candidate Fit(Decomposition parts, string trend, bool relative) => FitForm(rows, observed, parts, trend, relative);
    }

    protected override void Forecast(ReadOnlySpan<double> rows, ReadOnlySpan<double> parameters, int period, Span<double> into)
    {
        var parts = new Decomposition(rows, period, (SeasonForm)((int)parameters[0] % Seasons.Length));
        var process = new EtsProcess(parameters[1], parameters[2], parameters[3], parameters[4]);
        process.Run(rows, parts, process.Backcast(parts, parts.Slope()), [], into);
    }

    private static string[] Allowed(string choice, string[] all) => choice == Auto ? all : [choice];

    private static Candidate FitForm(double[] rows, double[] observed, Decomposition parts, string trend, bool relative)
    {
        var (trended, damped, seasonal) = (trend != None, trend == Damped, parts.Form != SeasonForm.None);
        var (fitted, errors, slope, n) = (new double[rows.Length], new double[rows.Length], parts.Slope(), observed.Sum());
        double[] start = [0.3, .. Only(trended, 0.05), .. Only(damped, 0.7), .. Only(seasonal, 0.05)];
        var (shares, variance) = Shares.Minimise(Variance, start);

        // The smoothing parameters, the first state and the variance. A form that the rows cannot pay for loses to any that they can.
        var k = start.Length + (trended ? 2 : 1) + (parts.Season.Length - 1) + 1;
        var aicc = n <= k + 1 ? 1e100 * k : n * Math.Log(Math.Max(variance, double.Epsilon)) + 2 * k * n / (n - k - 1);
        return new(parts, trend, ProcessOf(shares), aicc);

        static double[] Only(bool wanted, double share) => wanted ? [share] : [];

        // Beta is a share of alpha, and gamma of what alpha leaves: the usual bounds.
        EtsProcess ProcessOf(double[] of) => new(
            of[0], trended ? of[0] * of[1] : 0, seasonal ? (1 - of[0]) * of[^1] : 0,
            damped ? double.Lerp(LeastPhi, MostPhi, of[2]) : trended ? 1 : 0);

        // That of additive errors which would be as likely.
        double Variance(double[] of)
        {
            var process = ProcessOf(of);
            process.Run(rows, parts, process.Backcast(parts, slope), fitted, []);
            TensorPrimitives.Subtract<double>(rows, fitted, errors);
            TensorPrimitives.Multiply<double>(errors, observed, errors);
            if (!relative)
            {
                return TensorPrimitives.SumOfSquares<double>(errors) / n;
            }

            TensorPrimitives.Divide<double>(errors, fitted, errors);
            TensorPrimitives.Log<double>(fitted, fitted);
            return TensorPrimitives.SumOfSquares<double>(errors) / n * Math.Exp(2 * TensorPrimitives.Dot<double>(fitted, observed) / n);
        }
    }

    private sealed record Candidate(Decomposition Parts, string Trend, EtsProcess Process, double Aicc);
}
