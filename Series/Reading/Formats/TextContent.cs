using System.Text;

namespace Almanac.Series.Reading.Formats;

/// <summary>A file's content as text, in the encoding that it marks, that the user names, or that its bytes suggest.</summary>
internal sealed class TextContent
{
    private const int HeadChars = 1 << 18;

    private readonly Func<Stream> content;
    private readonly Encoding encoding;
    private readonly WesternFallback fallback = new();

    /// <param name="start">The content's first bytes.</param>
    public TextContent(Func<Stream> content, byte[] start, string name, string? encodingName)
    {
        this.content = content;
        encoding = encodingName is not null ? Named(encodingName)
            : HasZeros(start, 1) ? Encoding.Unicode
            : HasZeros(start, 0) ? Encoding.BigEndianUnicode
            : Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, fallback);
        using var text = Open();
        var buffer = new char[HeadChars];
        Head = new string(buffer, 0, text.ReadBlock(buffer));

        // Terminal colours and the padding of fixed-width fields do occur in text.
        var controls = Head.Count(c => c < ' ' && !char.IsWhiteSpace(c) && c is not ('\0' or '\e' or '\x1A'));
        if (controls * 200 > Head.Length || Head.AsSpan().Count('\0') * 2 > Head.Length)
        {
            throw new InputException(
                $"'{name}' is not a table in a known format: CSV or other text, JSON Lines, xlsx or Parquet, plain or in gzip or zip.");
        }

        if (Head.AsSpan().TrimStart() is ['<', '!' or '?' or 'h' or 'H', ..])
        {
            throw new InputException($"'{name}' is a web page or XML, not a table. Download the data as CSV.");
        }
    }

    public string Head { get; }

    public IEnumerable<string> Notes =>
        fallback.WasUsed ? ["The text is not UTF-8, and is read as Windows-1252; --encoding names another encoding."] : [];

    public StreamReader Open() => new(content(), encoding, detectEncodingFromByteOrderMarks: true, 1 << 16);

    /// <summary>Digits and Latin letters in UTF-16 have a zero for every other byte.</summary>
    private static bool HasZeros(byte[] start, int parity) =>
        start.Where((value, at) => (value == 0) == (at % 2 == parity)).Count() > 0.9 * start.Length && start.Length > 3;

    private static Encoding Named(string name)
    {
        try
        {
            var pages = CodePagesEncodingProvider.Instance;
            return pages.GetEncoding(name)
                ?? (int.TryParse(name.AsSpan().TrimStart("cpCP"), out var page) ? pages.GetEncoding(page) : null)
                ?? Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InputException($"--encoding is '{name}', which is not an encoding such as utf-8, windows-1251 or shift_jis.", error);
        }
    }

    /// <summary>Reads the bytes that are not UTF-8 as Windows-1252, which also serves a file that mixes the two.</summary>
    private sealed class WesternFallback : DecoderFallback
    {
        public bool WasUsed { get; private set; }

        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Letters(this);

        private sealed class Letters(WesternFallback owner) : DecoderFallbackBuffer
        {
            private string letters = "";
            private int next;

            public override int Remaining => letters.Length - next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                (letters, next) = (CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytesUnknown), 0);
                return owner.WasUsed = true;
            }

            public override char GetNextChar() => Remaining > 0 ? letters[next++] : '\0';

            public override bool MovePrevious() => next > 0 && --next >= 0;
        }
    }
}
