using Almanac.Series.Windows;
using Almanac.Tuning;

namespace Almanac.Models;

/// <summary>The scaler parameter.</summary>
internal static class Scaling
{
    public static ChoiceParameter Parameter { get; } =
        new("scaler", "How series are scaled, by their training rows", ["z-score", "max", "global-max", "log"]) { Default = "z-score" };

    /// <summary>A model without the parameter reads unscaled rows, so any scaler serves it.</summary>
    public static Scaler Of(Configuration configuration) => configuration.Values.GetValueOrDefault(Parameter.Name).Value switch
    {
        "max" => Scaler.Max,
        "global-max" => Scaler.GlobalMax,
        "log" => Scaler.Log,
        _ => Scaler.ZScore,
    };
}
