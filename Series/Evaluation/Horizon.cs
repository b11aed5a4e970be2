using System.Text.Json.Serialization;

namespace Almanac.Series.Evaluation;

/// <summary>Which rows after an origin are forecast: steps 1 to <paramref name="Length"/>, or only the last of them.</summary>
internal sealed record Horizon(int Length, bool LastStepOnly)
{
    [JsonIgnore]
    public int FirstStep => LastStepOnly ? Length : 1;

    /// <summary>How many steps a forecast holds.</summary>
    [JsonIgnore]
    public int Steps => LastStepOnly ? 1 : Length;

    /// <summary>The whole horizons that forecasts from these rising rows cover: about how many of them are independent.</summary>
    public double CoveredFrom(IEnumerable<int> origins) =>
        origins.Zip(origins.Prepend(int.MinValue), (row, last) => Math.Min(1, ((double)row - last) / Length)).Sum();
}
