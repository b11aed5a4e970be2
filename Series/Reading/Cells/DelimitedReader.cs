using System.Diagnostics.CodeAnalysis;
using System.Text;
using csFastFloat;
using nietras.SeparatedValues;

namespace Almanac.Series.Reading.Cells;

/// <summary>The cells of delimited text.</summary>
internal sealed class DelimitedReader : CellReader
{
    private const int HeadChars = 1 << 18;

    private static readonly UTF8Encoding StrictUtf8 = new(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true);

    private readonly Stream content;
    private readonly string name;
    private readonly char delimiter;

    // Where runs of spaces separate cells: the positions of the cells among the empty ones that Sep sees between them.
    private readonly List<int>? filled;
    private SepReader reader;
    private int nextLine;

    public DelimitedReader(Stream content, string name)
    {
        (this.content, this.name) = (content, name);
        delimiter = Delimiter.Find(ReadHead());
        filled = delimiter == ' ' ? [] : null;
        Restart();
    }

    public override int Line => reader.Current.LineNumberFrom;

    public override int Count => filled?.Count ?? reader.Current.ColCount;

    public override ReadOnlySpan<char> this[int cell] => reader.Current[filled?[cell] ?? cell].Span;

    // Sep's own TryParse takes commas for thousands marks, and would read 2,6 as 26.
    public override bool TryNumber(int cell, out double value)
    {
        var text = this[cell];
        value = double.NaN;
        return !text.IsEmpty && FastDoubleParser.TryParseDouble(text, out var used, out value)
            && used == text.Length && double.IsFinite(value);
    }

    public override bool MoveNext()
    {
        try
        {
            if (!reader.MoveNext())
            {
                return false;
            }
        }
        catch (Exception error) when (error is DecoderFallbackException or NotSupportedException)
        {
            throw Unreadable(error);
        }

        var row = reader.Current;
        nextLine = row.LineNumberToExcl;
        if (nextLine - row.LineNumberFrom > 1 && row.Span.Count('"') % 2 == 1)
        {
            throw new InputException($"Line {Line} of '{name}' opens a quote that is never closed.");
        }

        filled?.Clear();
        for (var cell = 0; filled is not null && cell < row.ColCount; cell++)
        {
            if (!row[cell].Span.IsEmpty)
            {
                filled.Add(cell);
            }
        }

        return true;
    }

    [MemberNotNull(nameof(reader))]
    public override void Restart()
    {
        reader?.Dispose();
        nextLine = 1;
        var options = new SepReaderOptions(new Sep(delimiter))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            Unescape = true,
            Trim = SepTrim.All,
        };
        try
        {
            reader = options.From(OpenText());
        }
        catch (Exception error) when (error is DecoderFallbackException or NotSupportedException)
        {
            throw Unreadable(error);
        }
    }

    public override void Dispose()
    {
        reader.Dispose();
        content.Dispose();
    }

    private StreamReader OpenText()
    {
        content.Position = 0;
        return new StreamReader(content, StrictUtf8, detectEncodingFromByteOrderMarks: true, 1 << 16, leaveOpen: true);
    }

    private string ReadHead()
    {
        using var text = OpenText();
        var buffer = new char[Math.Min(HeadChars, content.Length)];
        try
        {
            var head = new string(buffer, 0, text.ReadBlock(buffer));
            return head.Any(c => c < ' ' && !char.IsWhiteSpace(c)) ? throw NotText(null) : head;
        }
        catch (DecoderFallbackException error)
        {
            throw NotText(error);
        }
    }

    private InputException Unreadable(Exception error) => error is DecoderFallbackException
        ? NotText(error)
        : new InputException(
            $"Line {nextLine} of '{name}' is too long to be a row, or opens a quote that is never closed.", error);

    private InputException NotText(Exception? cause) =>
        new($"'{name}' is not UTF-8 text. Save it as CSV in UTF-8, plain or packed with gzip.", cause);
}
