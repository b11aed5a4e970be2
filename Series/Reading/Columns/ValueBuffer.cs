using System.Globalization;
using Almanac.Series.Reading.Cells;

namespace Almanac.Series.Reading.Columns;

/// <summary>A column of values. It keeps numbers and words apart, so that the whole column decides which it holds.</summary>
internal sealed class ValueBuffer(string file, string name, MissingMarkers missing) : ColumnBuffer(file, name)
{
    /// <summary>A column with more labels than this is free text, and the further ones are not kept.</summary>
    public const int MostLabels = 10_000;

    private const int NoWord = -1;

    private readonly Chunks<double> numbers = new();
    private readonly LabelSet words = new();

    // Each row's position in the words, up to the last row that has one.
    private readonly Chunks<int> wordCodes = new();
    private int numberCount, wordCount, firstWordLine;

    /// <summary>How many cells hold a value.</summary>
    public int Count => numberCount + wordCount;

    public ColumnKind Kind => wordCount > numberCount ? ColumnKind.Category : ColumnKind.Number;

    public IReadOnlyList<string> Words => words.Labels;

    /// <summary>Each row's number, or NaN.</summary>
    public Chunks<double> Numbers => numbers;

    public override void Add(CellReader cells, int cell)
    {
        if (!cells.TryNumber(cell, out var number))
        {
            AddWord(cells[cell], cells.Line);
            numbers.Add(double.NaN);
        }
        else if (missing.Contains(number))
        {
            numbers.Add(double.NaN);
        }
        else
        {
            numbers.Add(number);
            numberCount++;
        }
    }

    public bool HasValue(int row) => !double.IsNaN(numbers[row]) || WordAt(row) != NoWord;

    /// <summary>The column as one kind: numbers, or positions in a sorted list of labels. NaN is missing.</summary>
    /// <exception cref="InputException">A cell is not of that kind.</exception>
    public (Chunks<double> Values, IReadOnlyList<string> Labels) As(ColumnKind kind) =>
        kind == ColumnKind.Category ? AsCategories()
        : wordCount == 0 ? (numbers, [])
        : throw BadCell(
            firstWordLine, Words[0], "is not a number. Correct it, mark it as missing with --missing, or --ignore the column.");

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
        if (missing.Contains(text))
        {
            return;
        }

        firstWordLine = wordCount++ == 0 ? line : firstWordLine;
        while (wordCodes.Count < numbers.Count)
        {
            wordCodes.Add(NoWord);
        }

        wordCodes.Add(Words.Count > MostLabels ? MostLabels : words.Code(text));
    }
}
