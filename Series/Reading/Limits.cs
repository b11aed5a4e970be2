namespace Almanac.Series.Reading;

/// <summary>The largest input that is read. Beyond these a file is likelier a mistake than data.</summary>
internal static class Limits
{
    public const long Bytes = 2_000_000_000;
    public const int Columns = 100_000;
    public const int LineChars = 10_000_000;
    public const int Groups = 1_000_000;

    /// <summary>Rows, gaps included, times columns.</summary>
    public const long Values = 250_000_000;

    public static void Check(long amount, long limit, string noun, string file)
    {
        if (amount > limit)
        {
            throw new InputException($"'{file}' has more than {Wording.Count(limit, noun)}, which is the limit. Give a part of it.");
        }
    }

    public static void CheckBytes(long bytes, string file) => Check(bytes, Bytes, "unpacked byte", file);

    public static InputException LongLine(int line, string file) => new(
        $"Line {line} of '{file}' is longer than the limit of {Wording.Count(LineChars, "character")}, " +
        "or opens a quote that is never closed.");
}
