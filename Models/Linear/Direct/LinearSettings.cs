namespace Almanac.Models.Linear;

/// <summary>The parameters of <see cref="DirectLinear"/>, as its parts read them.</summary>
internal sealed record LinearSettings(int Window, int Lags)
{
    public bool FromMean { get; init; }

    public bool Reverts { get; init; }

    public bool Absolute { get; init; }

    public bool ByPhase { get; init; }

    public bool BySeries { get; init; }

    public bool Calendar { get; init; }

    public bool Yearly { get; init; }

    public bool Covariates { get; init; }

    public double Penalty { get; init; }

    public double Recency { get; init; }

    public double Effort { get; init; }

    /// <summary>Absolute errors are approached by squared ones, weighted anew in each pass.</summary>
    public int Passes => Absolute ? 3 : 1;
}
