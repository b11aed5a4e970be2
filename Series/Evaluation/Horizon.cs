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
}
