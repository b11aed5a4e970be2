using System.Buffers;

namespace Almanac.Series.Reading.Formats;

/// <summary>
/// Text made fit for Sep, which lets any quote open a quoted stretch. A quote inside a cell, as in 5" of rain, is swapped for a
/// stand-in, and padding other than spaces for spaces.
/// </summary>
internal sealed class TidyText(TextReader text, char separator) : TextReader
{
    public const char LoneQuote = '\uE000';

    private readonly SearchValues<char> padding = SearchValues.Create(separator == '\t' ? "\0\x1A\u00A0\uFEFF" : "\t\0\x1A\u00A0\uFEFF");
    private char before = '\n';

    public bool HasLoneQuotes { get; private set; }

    private bool IsQuoted { get; set; }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        var block = buffer[..text.Read(buffer)];
        for (var rest = block; rest.IndexOfAny(padding) is >= 0 and var at; rest = rest[(at + 1)..])
        {
            rest[at] = ' ';
        }

        var unseen = block;
        for (; unseen.IndexOf('"') is >= 0 and var at; unseen = unseen[(at + 1)..])
        {
            Pass(unseen[..at]);
            if (IsQuoted || before is '\n' or '\r' or '"' || before == separator)
            {
                IsQuoted = !IsQuoted;
            }
            else
            {
                (unseen[at], HasLoneQuotes) = (LoneQuote, true);
            }

            before = unseen[at];
        }

        Pass(unseen);
        return block.Length;
    }

    protected override void Dispose(bool disposing)
    {
        text.Dispose();
        base.Dispose(disposing);
    }

    private void Pass(ReadOnlySpan<char> stretch) =>
        before = (separator == ' ' ? stretch : stretch.TrimEnd(' ')) is [.., var last] ? last : before;
}
