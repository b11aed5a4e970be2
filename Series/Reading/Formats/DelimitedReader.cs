using System.Diagnostics.CodeAnalysis;
using Almanac.Series.Reading.Cells;
using Almanac.Series.Reading.Numbers;
using nietras.SeparatedValues;

namespace Almanac.Series.Reading.Formats;

/// <summary>The cells of delimited text.</summary>
internal sealed class DelimitedReader : CellReader
{
    private readonly TextContent content;
    private readonly string name;
    private readonly char delimiter;

    // Where runs of spaces separate cells: the positions of the cells among the empty ones that Sep sees between them.
    private readonly List<int>? filled;
    private TidyText text;
    private SepReader reader;
    private int line, nextLine, count;
    private bool isQuoted;

    public DelimitedReader(TextContent content, string name)
    {
        (this.content, this.name) = (content, name);
        delimiter = Delimiter.Find(content.Head);
        filled = delimiter == ' ' ? [] : null;
        Restart();
    }

    public override int Line => line;

    public override int Count => count;

    public override char? Separator => delimiter;

    public override IEnumerable<string> Notes => content.Notes;

    public override ReadOnlySpan<char> this[int cell]
    {
        get
        {
            var span = cell < count ? reader.Current[filled?[cell] ?? cell].Span : default;
            return text.HasLoneQuotes && span.Contains(TidyText.LoneQuote) ? span.ToString().Replace(TidyText.LoneQuote, '"') : span;
        }
    }

    public override bool ScanNumbers(Span<PlainNumber> cells)
    {
        if (!isQuoted && filled is null)
        {
            PlainNumber.Scan(reader.Current.Span, delimiter, cells);
        }

        return !isQuoted && filled is null;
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
        catch (NotSupportedException)
        {
            throw Limits.LongLine(nextLine, name);
        }

        var row = reader.Current;

        // Sep's own count is one too high for the first row of a long file.
        (line, nextLine) = (nextLine, nextLine + 1 + row.Span.Count('\n'));
        if (row.Span.Length > Limits.LineChars)
        {
            throw Limits.LongLine(Line, name);
        }

        if (nextLine - line > 1 && row.Span.Count('"') % 2 == 1)
        {
            throw new InputException($"Line {Line} of '{name}' opens a quote that is never closed.");
        }

        isQuoted = row.Span.Contains('"');
        filled?.Clear();
        for (var cell = 0; filled is not null && cell < row.ColCount; cell++)
        {
            if (!row[cell].Span.IsEmpty)
            {
                filled.Add(cell);
            }
        }

        count = filled?.Count ?? row.ColCount;
        Limits.Check(count, Limits.Columns, "column", name);
        return true;
    }

    [MemberNotNull(nameof(reader), nameof(text))]
    public override void Restart()
    {
        Dispose();
        nextLine = 1;
        text = new TidyText(content.Open(), delimiter);
        var options = new SepReaderOptions(new Sep(delimiter))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            Unescape = true,
            Trim = SepTrim.All,
        };
        try
        {
            reader = options.From(text);
        }
        catch (NotSupportedException)
        {
            text.Dispose();
            throw Limits.LongLine(nextLine, name);
        }
    }

    public override void Dispose()
    {
        reader?.Dispose();
        text?.Dispose();
    }
}
