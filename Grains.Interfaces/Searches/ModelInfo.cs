namespace Almanac;

/// <summary>One model of the catalogue.</summary>
/// <param name="Covariates">The covariate roles that it reads.</param>
/// <param name="DefaultGrid">As it is for two years of hourly data; windows and periods follow each dataset.</param>
public sealed record ModelInfo(
    string Name,
    string Summary,
    IReadOnlyList<ColumnRole> Covariates,
    IReadOnlyList<ParameterInfo> Parameters,
    IReadOnlyDictionary<string, IReadOnlyList<ParameterValue>> DefaultGrid,
    IReadOnlyDictionary<string, IReadOnlyList<ParameterValue>> PaperGrid,
    bool TriedByDefault);

/// <param name="Default">Null when it is worked out from the data or from another parameter.</param>
public sealed record ParameterInfo(string Name, string Summary, string Accepts, ParameterValue? Default);
