namespace Almanac;

/// <summary>How the forecasts that were served from a dataset's newest rows have fared, as far as the truth has arrived.</summary>
/// <param name="Models">The most recently served first.</param>
public sealed record LiveScores(string Dataset, IReadOnlyList<LiveScore> Models)
{
    public Retraining? Retraining { get; init; }

    /// <summary>The last search that <see cref="Retraining"/> started.</summary>
    public string? RetrainingSearch { get; init; }

    /// <summary>Why the search that was last due could not be started.</summary>
    public string? RetrainingRefusal { get; init; }
}

/// <summary>One search's winner, over its most recent origins.</summary>
/// <param name="Origins">Oldest first.</param>
public sealed record LiveScore(string Search, LiveErrors Errors, IReadOnlyList<LiveOrigin> Origins);

/// <param name="Index">The origin's place on the dataset's time axis, which is all there is when the data has no times.</param>
public sealed record LiveOrigin(long Index, Timestamp? Time, LiveErrors Errors);

/// <param name="Values">How many forecast values have met their truth.</param>
/// <param name="Drift">
/// The errors over those that the model made on held-out rows, by series and step; about 1 while nothing has changed.
/// </param>
/// <param name="Coverage">The share of values inside each interval, by keys such as coverage80.</param>
public sealed record LiveErrors(long Values, double Mae, double Rmse, double? Drift, IReadOnlyDictionary<string, double> Coverage);

/// <summary>When a dataset is searched again by itself. Either condition is enough; each is looked at after an append.</summary>
/// <param name="Settings">Those of the new search. Its winner challenges the champion like any other.</param>
public sealed record Retraining(SearchSettings Settings)
{
    /// <summary>Once so many rows have been added since the last such search, over all groups.</summary>
    public long? AfterRows { get; init; }

    /// <summary>Once the champion's <see cref="LiveErrors.Drift"/> over its last three horizons is above this.</summary>
    public double? AboveDrift { get; init; }
}
