namespace Almanac;

/// <summary>How much worse a model forecasts when some of its inputs are swapped for those of another time.</summary>
/// <param name="Error">Its mean absolute error with the true inputs, each series' in units of its naive error, as in MASE.</param>
/// <param name="Origins">How many origins were tried.</param>
/// <param name="HeldOut">They are test origins, and the weights are those that were scored. Not so for an imported model.</param>
public sealed record Importance(double Error, int Origins, bool HeldOut)
{
    /// <summary>The largest rise first.</summary>
    public IReadOnlyList<ColumnImportance> Columns { get; init; } = [];

    /// <summary>The known covariates' future, if the model reads it, and then the history from its newest row back.</summary>
    public IReadOnlyList<LagImportance> Lags { get; init; } = [];
}

/// <param name="Columns">One, or several that were swapped together because there are so many.</param>
/// <param name="Rise">What the swap adds to <see cref="Importance.Error"/>.</param>
/// <param name="StandardError">Of the rise, over origins.</param>
public sealed record ColumnImportance(IReadOnlyList<string> Columns, ColumnRole Role, double Rise, double StandardError);

/// <summary>Some rows of all columns.</summary>
/// <param name="FromLag">The oldest of them, counted back from the origin's row, which is 0. Forecast rows have negative lags.</param>
/// <inheritdoc cref="ColumnImportance" path="/param[@name='Rise' or @name='StandardError']"/>
public sealed record LagImportance(int FromLag, int ToLag, double Rise, double StandardError);
