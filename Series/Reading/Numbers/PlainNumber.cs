using System.Runtime.CompilerServices;

namespace Almanac.Series.Reading.Numbers;

/// <summary>A cell such as -12.5. Most cells of a large file are, and finding and parsing them in one sweep halves its time.</summary>
/// <param name="Value">NaN for a cell of any other form.</param>
/// <param name="Decimals">The digits after its point; -1 without a point.</param>
internal readonly record struct PlainNumber(double Value, int Decimals)
{
    /// <summary>Up to here the digits and the power of ten are exact doubles, so their quotient is rounded correctly.</summary>
    private const int MostDigits = 15;

    private static ReadOnlySpan<double> Powers => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <param name="row">A row without quotes.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scan(ReadOnlySpan<char> row, char separator, Span<PlainNumber> cells)
    {
        var at = 0;
        foreach (ref var cell in cells)
        {
            var isNegative = (uint)at < (uint)row.Length && row[at] == '-';
            at += isNegative ? 1 : 0;
            var (first, whole, decimals) = (at, 0L, -1);
            for (; (uint)at < (uint)row.Length && char.IsAsciiDigit(row[at]); at++)
            {
                whole = whole * 10 + (row[at] - '0');
            }

            var digits = at - first;
            if ((uint)at < (uint)row.Length && row[at] == '.')
            {
                for (first = ++at; (uint)at < (uint)row.Length && char.IsAsciiDigit(row[at]); at++)
                {
                    whole = whole * 10 + (row[at] - '0');
                }

                digits += decimals = at - first;
            }

            var value = double.NaN;
            if ((uint)at < (uint)row.Length && row[at] != separator)
            {
                at = row[at..].IndexOf(separator) is >= 0 and var rest ? at + rest : row.Length;
            }
            else if (digits is > 0 and <= MostDigits)
            {
                value = whole / Powers[Math.Max(decimals, 0)];
            }

            cell = new PlainNumber(isNegative ? -value : value, decimals);
            at++;
        }
    }
}
