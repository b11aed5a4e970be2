using System.Globalization;

namespace Almanac.Series.Time.Parsing;

/// <summary>The months in English, German, French, Spanish, Portuguese, Italian and Dutch.</summary>
internal static class MonthNames
{
    private const int LeastLetters = 3;

    private static readonly string[][] Names = Array.ConvertAll(
        [
            "january januar jänner janvier enero janeiro gennaio januari",
            "february februar février fevrier febrero fevereiro febbraio februari",
            "march märz maerz mrz mars marzo março maart mrt",
            "april avril abril aprile",
            "may mai mayo maio maggio mei",
            "june juni juin junio junho giugno",
            "july juli juillet julio julho luglio",
            "august août aout agosto augustus",
            "september septembre septiembre setembro settembre",
            "october oktober octobre octubre outubro ottobre",
            "november novembre noviembre novembro",
            "december dezember décembre decembre diciembre dezembro dicembre",
        ],
        (string month) => month.Split(' '));

    /// <summary>The month, from 1, that a name or its start means.</summary>
    public static int? Number(ReadOnlySpan<char> word)
    {
        var start = word.TrimEnd('.').ToString();
        var month = Array.FindIndex(Names, names => names.Any(name => name.StartsWith(start, StringComparison.OrdinalIgnoreCase)));
        return start.Length >= LeastLetters && month >= 0 ? month + 1 : null;
    }

    public static string? InEnglish(string word) =>
        Number(word) is { } month ? DateTimeFormatInfo.InvariantInfo.GetAbbreviatedMonthName(month) : null;
}
