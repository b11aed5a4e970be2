using System.Globalization;
using Almanac.Series.Reading;

namespace Almanac.Cli.Output;

/// <summary>Numbers and times as people read them.</summary>
internal static class Words
{
    private const int LongestLabel = 60;

    public static string Count(long count, string noun) => Wording.Count(count, noun);

    /// <summary>About <paramref name="digits"/> significant digits, with no exponent for numbers of ordinary size.</summary>
    public static string Number(double? value, int digits = 5) => value switch
    {
        null => "-",
        0 => "0",
        { } number when Math.Abs(number) is < 1e-5 or >= 1e12 => number.ToString($"G{digits}", CultureInfo.InvariantCulture),
        { } number => number.ToString(
            $"F{Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(number))))}", CultureInfo.InvariantCulture),
    };

    public static string Percent(double? share) => share?.ToString("+0.0%;-0.0%;0.0%", CultureInfo.InvariantCulture) ?? "-";

    public static string Time(Timestamp? time) => time switch
    {
        null => "",
        { Local.TimeOfDay.Ticks: 0, Offset: null } day => day.Local.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        { } moment => Moment(moment),
    };

    /// <summary>With the time of day even at midnight, as a column of times needs.</summary>
    public static string Moment(Timestamp time) => time.ToString().Replace('T', ' ');

    /// <summary>For when something happened. Unlike a date, it needs no zone, and is not mistaken for a time in the data.</summary>
    public static string Ago(DateTimeOffset time) => (DateTimeOffset.UtcNow - time) switch
    {
        { TotalMinutes: < 1 } => "just now",
        { TotalHours: < 1 } age => $"{age.Minutes} min ago",
        { TotalDays: < 2 } age => $"{(int)age.TotalHours} h ago",
        var age => $"{age.Days:N0} days ago",
    };

    public static string Trial(TrialInfo trial) => $"{trial.Model} {Label(trial)}".TrimEnd();

    /// <summary>A sampler sets many parameters. JSON has them all.</summary>
    public static string Label(TrialInfo trial) => trial.Label.Length <= LongestLabel || trial.Members is not null
        ? trial.Label
        : trial.Label[..Math.Max(0, trial.Label.LastIndexOf(' ', LongestLabel - 2))] + " …";

    public static string Score(TrialInfo trial, string metric) => $"{metric} {Number(trial.Validation.GetValueOrDefault(metric))}";
}
