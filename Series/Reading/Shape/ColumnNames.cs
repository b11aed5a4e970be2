using System.Text.RegularExpressions;

namespace Almanac.Series.Reading.Shape;

/// <summary>What a column's name says about it.</summary>
internal static partial class ColumnNames
{
    private static readonly string[] TimeWords =
    [
        "date", "time", "datetime", "timestamp", "ds", "ts", "dt", "period", "month", "day", "week", "quarter", "epoch", "unix", "unixtime",
        "datum", "zeit", "zeitstempel", "fecha", "data", "dato", "tijd", "yyyymmdd", "yyyymm", "yearmonth", "created", "at", "utc",
    ];

    private static readonly string[] IdWords =
    [
        "id", "code", "key", "series", "item", "sku", "store", "shop", "station", "stn", "site", "sensor", "meter", "device", "unit",
        "ticker", "symbol", "product", "dept", "region", "zone", "country", "group", "nbr",
    ];

    private static readonly Dictionary<TimePart, string[]> PartWords = new()
    {
        [TimePart.Year] = ["year", "yr", "yyyy", "yy", "jahr", "année", "annee", "año", "ano", "anno", "jaar", "rok", "år"],
        [TimePart.Month] = ["month", "mo", "mon", "mn", "mm", "monat", "mois", "mes", "mês", "mese", "maand"],
        [TimePart.Day] = ["day", "dy", "dd", "da", "tag", "jour", "día", "dia", "giorno", "dag", "dayofmonth"],
        [TimePart.Hour] = ["hour", "hr", "hh", "he", "hourending", "hrend", "hourofday", "stunde", "heure", "hora", "ora", "uur"],
        [TimePart.Minute] = ["minute", "min", "mi", "mm", "mn"],
        [TimePart.Second] = ["second", "sec", "ss"],
        [TimePart.Quarter] = ["quarter", "qtr", "quartal", "trimestre"],
        [TimePart.Week] = ["week", "wk", "isoweek", "weekofyear", "weeknumber", "kw", "woche", "semaine", "semana"],
        [TimePart.DayOfYear] = ["doy", "dayofyear", "yday", "julianday"],
        [TimePart.Period] = ["settlementperiod", "tradingperiod", "period", "periodid", "interval", "halfhour"],
    };

    public static bool NamesPart(string name, TimePart part) =>
        PartWords.TryGetValue(part, out var words) && words.Contains(string.Concat(name.Where(char.IsLetter)).ToLowerInvariant())
        && !name.Any(char.IsDigit);

    /// <summary>2 for a name that is a word for a time, 1 for one that holds such a word, else 0.</summary>
    public static int TimeLikeness(string name) => Words(name) switch
    {
        _ when TimeWords.Contains(name, StringComparer.OrdinalIgnoreCase) || NamesPart(name, TimePart.Year) => 2,
        var words when words.Length > 0 && words.All(TimeWords.Contains) => 2,
        var words => words.Any(word => word is not ("data" or "at") && TimeWords.Contains(word)) || words is [_, .., "at"] ? 1 : 0,
    };

    /// <summary>Whether a column tells when the data was published, not what time it is about.</summary>
    public static bool IsBookkeeping(string name) =>
        Words(name).Any(word => word is "update" or "updated" or "modified" or "realtime" or "published" or "exported" or "vintage");

    public static bool IsId(string name) => name.EndsWith("ID", StringComparison.Ordinal) || Words(name).Any(IdWords.Contains);

    public static bool IsForesight(string name) =>
        Words(name).Any(word => word is "forecast" or "forecasted" or "planned" or "plan" or "scheduled" or "ahead" or "predicted");

    public static bool IsOneOf(string name, params string[] names) => names.Contains(name, StringComparer.OrdinalIgnoreCase);

    private static string[] Words(string name) => [.. Word().Matches(name).Select(word => word.Value.ToLowerInvariant())];

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})")]
    private static partial Regex Word();
}
