namespace Almanac;

/// <summary>A search's trials, in a form that stays small.</summary>
/// <param name="Metric">That of every score here.</param>
/// <param name="Models">The best 10,000 trials that have a score, by model, the best model first.</param>
/// <param name="Curves">Of the best 20 trials that learn by epochs, and of up to 20 that have not ended.</param>
/// <param name="Reasons">Why trials gave no result, over 1,000 such trials at most; the most frequent first.</param>
public sealed record TrialSummary(
    string Search,
    string Metric,
    IReadOnlyList<ModelTrials> Models,
    IReadOnlyList<LearningCurve> Curves,
    IReadOnlyList<TrialReason> Reasons);

/// <summary>One model's trials as columns of equal length, best first.</summary>
/// <param name="Parameters">Those that differ between the trials.</param>
public sealed record ModelTrials(
    string Model,
    IReadOnlyList<int> Numbers,
    IReadOnlyList<double> Validation,
    IReadOnlyDictionary<string, IReadOnlyList<ParameterValue?>> Parameters);

/// <param name="Epochs">Thinned in a long run.</param>
public sealed record LearningCurve(int Number, string Model, string Label, TrialState State, IReadOnlyList<CurvePoint> Epochs);

/// <param name="Epoch">Counted from 1.</param>
public sealed record CurvePoint(int Epoch, double? TrainingLoss, double? Validation);

/// <param name="Trials">How many of the model's trials have this state for this reason.</param>
/// <param name="Label">Of one of them.</param>
public sealed record TrialReason(TrialState State, string Model, string Reason, int Trials, string Label);
