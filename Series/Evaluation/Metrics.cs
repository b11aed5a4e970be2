namespace Almanac.Series.Evaluation;

/// <summary>The metrics' names, and which way each points.</summary>
internal static class Metrics
{
    public const string Rmse = "rmse", Mae = "mae", Mse = "mse", Rse = "rse", Rae = "rae", Corr = "corr";
    public const string Smape = "smape", Mase = "mase";
    public const string Nll = "nll", Precision = "precision", Recall = "recall", F1 = "f1";

    private const double LeastProbability = 1e-7;

    private static readonly string[] ForAnyTarget = [Rmse, Mae, Mse, Rse, Rae, Corr, Smape, Mase];
    private static readonly string[] ForBinaryTargets = [Nll, Precision, Recall, F1];

    /// <summary>A score turned so that lower is better; null where the metric is undefined.</summary>
    public static double? Loss(string metric, IReadOnlyDictionary<string, double?> scores) =>
        Loss(metric, scores.GetValueOrDefault(metric));

    public static double? Loss(string metric, double? score) => metric is Corr or Precision or Recall or F1 ? -score : score;

    /// <summary>How far a loss lies above another, as a share of the other's size.</summary>
    public static double Excess(double loss, double other) => loss == other ? 0 : (loss - other) / Math.Abs(other);

    /// <summary>How much better a score is than a baseline's, as a share of the baseline's; null where undefined.</summary>
    public static double? Gain(string metric, IReadOnlyDictionary<string, double?> scores, IReadOnlyDictionary<string, double?> baseline) =>
        Loss(metric, baseline) is { } naive && (naive - Loss(metric, scores)) / Math.Abs(naive) is { } gain && double.IsFinite(gain)
            ? gain
            : null;

    /// <summary>One term of sMAPE, before its factor of 200.</summary>
    public static double RelativeError(double truth, double forecast) =>
        truth == forecast ? 0 : Math.Abs(truth - forecast) / (Math.Abs(truth) + Math.Abs(forecast));

    /// <summary>One term of the negative log-likelihood. A floor keeps one confident miss from making it infinite.</summary>
    public static double Surprise(bool truth, double probability) =>
        -Math.Log(Math.Clamp(truth ? probability : 1 - probability, LeastProbability, 1));

    /// <summary>The metric that the protocol asks for, or the default for this problem.</summary>
    public static string Choose(Problem problem)
    {
        if (problem.Protocol.Metric?.ToLowerInvariant() is not { } asked)
        {
            return problem.Shape.HasBinaryTargets ? Nll : HasMase(problem) ? Mase : Mae;
        }

        if (ForBinaryTargets.Contains(asked))
        {
            return problem.Shape.HasBinaryTargets
                ? asked
                : throw new InputException($"--metric {asked} needs targets that are all 0 or 1.");
        }

        return ForAnyTarget.Contains(asked)
            ? asked
            : throw new InputException(Names.Unknown("metric", asked, [.. ForAnyTarget, .. ForBinaryTargets]));
    }

    /// <summary>Whether the training rows hold both zeros and ones as targets, and nothing else.</summary>
    public static bool HasBinaryTargets(Problem problem)
    {
        var (zeros, ones) = (false, false);
        for (var group = 0; group < problem.Splits.Count; group++)
        {
            for (var target = 0; target < problem.Targets.Length; target++)
            {
                for (var row = 0; row < problem.Splits[group].Validation; row++)
                {
                    var value = problem.Truth(group, target, row);
                    if (value is not (0 or 1 or double.NaN))
                    {
                        return false;
                    }

                    (zeros, ones) = (zeros || value == 0, ones || value == 1);
                }
            }
        }

        return zeros && ones;
    }

    private static bool HasMase(Problem problem) => problem.ValidationOrigins.Select(origin => origin.Group).Distinct()
        .Any(group => Enumerable.Range(0, problem.Targets.Length).Any(target => problem.Yardsticks[group, target].NaiveError > 0));
}
