using Almanac.Models.Training;
using Almanac.Series.Evaluation;
using Almanac.Tuning;

namespace Almanac.Models.Boosting;

/// <summary>One fit of <see cref="LightGbm"/>: it draws examples, fits their anchor and grows trees on what that leaves.</summary>
/// <param name="scored">For a refit, the forecaster whose choices stand in for validation.</param>
/// <param name="proceed">Asked between pieces of work. After a no, what has been learned so far is the model.</param>
internal sealed class BoostingFit(Trial trial, BoostedForecaster? scored, Func<bool> proceed)
{
    /// <summary>Bounds the examples' memory, however many covariates there are.</summary>
    private const int MostValues = 60_000_000;

    private const int LeastExamples = 20, LeastPatience = 30, Bins = 63;

    /// <summary>The rest are drawn from other phases, so that the model serves from any.</summary>
    private const double InPhaseShare = 0.85;

    private readonly Configuration settings = trial.Configuration;
    private readonly Features features = new(trial.Source, trial.Configuration[Lookback.Window]);
    private readonly Random random = new(trial.Spec.Seed);
    private readonly bool isBinary = trial.Problem.Shape.HasBinaryTargets, squared = trial.Configuration[LightGbm.Loss] == "l2";

    private int Steps => trial.Problem.Horizon.Steps;

    public BoostedForecaster Run()
    {
        var window = settings[Lookback.Window];
        var shortest = Features.Periods(trial.Source.Transform.Periods, window).FirstOrDefault(2);
        var fewestRows = Math.Clamp(2 * shortest, window / 4, window);
        var phase = scored?.Choice.Phase ?? Phase.Of(trial.Problem, trial.Source);
        var most = Math.Min(settings[LightGbm.Samples], MostValues / features.Kinds.Count);
        var training = Draw(trial.TrainingOrigins(fewestRows), most, phase);
        var validation = Draw(scored is null ? trial.Problem.ValidationOrigins : [], most / 3, Phase.Any);
        var typical = training.All.Select(example => example.Roughness).DefaultIfEmpty().Average() is > 0 and var mean ? mean : 1;
        var (choice, anchor) = ChooseAnchor(training, validation, phase, typical);
        var share = (float)settings[LightGbm.LocalScale];
        var frame = new Frame(anchor, typical * (1 - share), share, isBinary);
        var (dates, trees) = training.Count >= LeastExamples && proceed()
            ? Grow(frame, training, validation)
            : (DateEffects.None, BoostedTrees.None);
        return new(window, fewestRows, choice, frame, dates, trees);
    }

    private Examples Draw(Origin[] origins, int most, Phase phase)
    {
        var valuesEach = (long)Steps * trial.Source.Layout.Targets;
        var examples = new Examples(trial, features, (int)Math.Min(most, origins.Length * valuesEach));
        var inPhase = origins.ToLookup(origin => phase.Holds(trial.Source, origin));
        examples.Draw([.. inPhase[true]], inPhase[false].Any() ? (int)(InPhaseShare * most) : most, inPhase: true, random, proceed);
        examples.Draw([.. inPhase[false]], most - examples.Count, inPhase: false, random, proceed);
        return examples;
    }

    private (AnchorChoice Choice, Anchor Anchor) ChooseAnchor(Examples training, Examples validation, Phase phase, float typical)
    {
        var fit = new AnchorFit(training, features.Kinds, Steps, squared, leastScale: typical / 10);
        var guess = scored?.Choice.Guess ?? fit.Best(fit.Guesses, training);
        var isLinear = !isBinary && settings[LightGbm.Linear] && scored?.Choice.Penalty != -1;
        Anchor[] anchors = [fit.Guesses[guess], .. isLinear ? fit.Fit(fit.Guesses[guess].Guess, proceed) : []];
        var best = scored?.Choice.Penalty + 1 ?? fit.Best(anchors, validation);
        return (new(phase, guess, best - 1), anchors[best]);
    }

    private (DateEffects Dates, BoostedTrees Trees) Grow(Frame frame, Examples training, Examples validation)
    {
        var (rows, judged) = (Label(frame, training), validation.Count > 0 ? Label(frame, validation) : null);
        var dates = DateEffects.Learn(training, features.DateKeys, rows.Labels);
        for (var i = 0; i < validation.Count; i++)
        {
            dates.Replace(validation.Row(i)[features.DateKeys]);
        }

        using var booster = new Booster(LibrarySettings(rows), rows, judged, fromZero: !isBinary);
        var (most, best, leastLoss) = (scored?.Trees.Count ?? settings[LightGbm.Trees], 0, double.PositiveInfinity);
        for (var (round, bestRound) = (1, 0); round <= most && round - bestRound <= LeastPatience + best / 4 && proceed(); round++)
        {
            var grown = booster.Grow();
            var loss = judged is null ? -grown : booster.ValidationLoss();
            if (loss < leastLoss)
            {
                (best, bestRound, leastLoss) = (grown, round, loss);
            }
        }

        return (dates, booster.Trees(best));
    }

    /// <summary>Restates the examples in place, and weights them so that the trees' loss is the metric's.</summary>
    private LabelledRows Label(Frame frame, Examples examples)
    {
        var anchoring = new Anchoring(frame.Anchor, features.Kinds, Steps);
        var (labels, weights) = (new float[examples.Count], new double[examples.Count]);
        var inPhase = examples.All.Count(example => example.Setting.InPhase);

        // Together, the other phases count for no more than the scored one.
        var outOfPhase = Math.Clamp((double)inPhase / Math.Max(1, examples.Count - inPhase), 0.01, 1);
        foreach (var (i, example) in examples.All.Index())
        {
            var row = examples.Row(i);
            var (start, scale) = (frame.Start(anchoring, row, example.Setting), frame.Scale(example.Roughness));
            anchoring.Restate(row, start, scale, row);
            labels[i] = (example.Truth - start) / scale;
            weights[i] = Math.Pow(example.Cost * scale, squared ? 2 : 1) * (example.Setting.InPhase ? 1 : outOfPhase);
        }

        var mean = weights.Average();
        return new(examples.Values, labels, Array.ConvertAll(weights, weight => (float)(weight / mean)));
    }

    private string LibrarySettings(LabelledRows rows)
    {
        var typical = rows.Labels.Zip(rows.Weights, (label, weight) => Math.Abs(label) * weight).Average();

        // The fair loss is the absolute error with a rounded tip. It scores as well, and its trees grow three times as fast.
        var (objective, metric) = isBinary ? ("binary", "binary_logloss") : squared ? ("l2", "l2") : ("fair", "l1");
        return string.Join(' ', new Dictionary<string, object>
        {
            ["objective"] = objective,
            ["metric"] = metric,
            ["fair_c"] = typical / 2 + 1e-6,
            ["seed"] = random.Next(),
            ["learning_rate"] = settings[LightGbm.LearningRate],
            ["num_leaves"] = settings[LightGbm.Leaves],
            ["min_data_in_leaf"] = settings[LightGbm.LeafRows],
            ["lambda_l2"] = settings[LightGbm.LeafRows],
            ["feature_fraction"] = settings[LightGbm.InputShare],
            ["extra_trees"] = settings[LightGbm.RandomSplits],
            ["max_bin"] = Bins,
            ["bin_construct_sample_cnt"] = 20_000,
        }.Select(pair => FormattableString.Invariant($"{pair.Key}={pair.Value}")));
    }
}
