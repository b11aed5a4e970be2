using System.Globalization;
using System.Runtime.CompilerServices;
using Almanac.Series.Reading.Cells;
using Almanac.Series.Reading.Numbers;

namespace Almanac.Series.Reading.Columns;

/// <summary>A column of values. It keeps numbers and words apart, so that the whole column decides which it holds.</summary>
internal sealed class ValueBuffer(string file, string name, MissingMarkers missing, NumberStyle style) : ColumnBuffer(file, name)
{
    /// <summary>A column with more labels than this is free text, unless it names the groups.</summary>
    public const int MostLabels = 10_000;

    private const int NoWord = -1;

    private readonly Chunks<double> numbers = new();
    private readonly LabelSet words = new();

    // Each row's position in the words, up to the last row that has one.
    private readonly Chunks<int> wordCodes = new();
    private int numberCount, wordCount;

    /// <summary>How many cells hold a value.</summary>
    public int Count => numberCount + wordCount;

    public ColumnKind Kind => wordCount > numberCount ? ColumnKind.Category : ColumnKind.Number;

    public IReadOnlyList<string> Words => words.Labels;

    /// <summary>Each row's number, or NaN.</summary>
    public Chunks<double> Numbers => numbers;

    public NumberStyle Style => style;

    public MarkEvidence Evidence { get; } = new();

    public Trimmings Trimmings { get; private set; }

    /// <summary>The first cell that is neither a number nor missing.</summary>
    public (int Line, string Text)? FirstWord { get; private set; }

    public override void Add(CellReader cells, int cell)
    {
        var text = cells[cell];
        var written = NumberText.Read(text);
        var number = style.Value(written);
        if (double.IsNaN(number) || missing.Contains(number) || (written.Trimmings != 0 && missing.Contains(text)))
        {
            if (!missing.Contains(number) && !missing.Contains(text))
            {
                Evidence.Add(written.Unit is null || written.Unit == style.Unit ? written : new(double.NaN, double.NaN));
                AddWord(text, cells.Line);
            }

            numbers.Add(double.NaN);
            return;
        }

        Evidence.Add(written);
        Trimmings |= written.Trimmings;
        numbers.Add(number);
        numberCount++;
    }

    /// <summary>Adds a bare number, unless it needs the closer look of <see cref="Add"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAdd(PlainNumber cell)
    {
        if (double.IsNaN(cell.Value) || (cell.Decimals >= 0 && style.Mark != DecimalMark.Point) || missing.Contains(cell.Value))
        {
            return false;
        }

        Evidence.Add(cell);
        numbers.Add(cell.Value);
        numberCount++;
        return true;
    }

    public bool HasValue(int row) => !double.IsNaN(numbers[row]) || (WordAt(row) != NoWord && Kind == ColumnKind.Category);

    /// <summary>Equal for the rows that hold the same value.</summary>
    public (int, double) Identity(int row) => (WordAt(row), numbers[row]);

    /// <summary>As numbers, or as positions in a sorted list of labels. NaN is missing, as are words among numbers.</summary>
    public (Chunks<double> Values, IReadOnlyList<string> Labels) As(ColumnKind kind) =>
        kind == ColumnKind.Category ? AsCategories() : (numbers, []);

    /// <summary>The error for the first word, in a column that is to hold numbers.</summary>
    public InputException? NotNumbers() => FirstWord is var (line, text)
        ? BadCell(line, text, NumberText.Value(text) is null
            ? "is not a number. Correct it, mark it as missing with --missing, or --ignore the column."
            : $"is not a number with a decimal {style.Mark.ToString().ToLowerInvariant()}, as the others are. Correct it, or " +
            "give --decimal.")
        : null;

    private (Chunks<double>, IReadOnlyList<string>) AsCategories()
    {
        if (Words.Count > MostLabels)
        {
            throw new InputException(
                $"Column '{Name}' has more than {Wording.Count(MostLabels, "label")}. Leave it out with --ignore.");
        }

        var rows = Enumerable.Range(0, numbers.Count);
        var labels = rows.Select(LabelAt).OfType<string>().Distinct().Order(StringComparer.Ordinal).ToList();
        var positions = labels.Index().ToDictionary(label => label.Item, label => label.Index);
        var codes = new Chunks<double>();
        foreach (var label in rows.Select(LabelAt))
        {
            codes.Add(label is null ? double.NaN : positions[label]);
        }

        return (codes, labels);
    }

    private string? LabelAt(int row) => WordAt(row) is var code and not NoWord ? Words[code]
        : double.IsNaN(numbers[row]) ? null
        : numbers[row].ToString(CultureInfo.InvariantCulture);

    private int WordAt(int row) => row < wordCodes.Count ? wordCodes[row] : NoWord;

    private void AddWord(ReadOnlySpan<char> text, int line)
    {
        if (!missing.ContainsAmongNumbers(text) && wordCount++ == 0)
        {
            FirstWord = (line, text.ToString());
        }

        while (wordCodes.Count < numbers.Count)
        {
            wordCodes.Add(NoWord);
        }

        wordCodes.Add(Words.Count > Limits.Groups ? Limits.Groups : words.Code(text));
    }
}
