using Almanac.Series.Reading.Cells;

namespace Almanac.Series.Reading.Formats;

/// <summary>Decides what separates the cells of a text file.</summary>
internal static class Delimiter
{
    private const int SampleLines = 40, SampleCells = 12;

    /// <summary>What a line is worth for being cut at all, so that tables of words have a separator too.</summary>
    private const double CutWorth = 0.25;

    // Rarest first: commas also occur inside the cells of files that use the others.
    private static readonly char[] Marks = ['\t', ';', '|', ','];

    /// <summary>The mark that cuts the lines into the most numbers and dates; for a single column, one that cuts nothing.</summary>
    public static char Find(string head)
    {
        var all = head.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries).Where(line => !string.IsNullOrWhiteSpace(line)).ToList();
        if (all.FirstOrDefault()?.Trim('"') is ['s', 'e', 'p', '=', var declared] && Marks.Contains(declared))
        {
            return declared;
        }

        if (all.FindAll(line => !CellKinds.OpensComment(line)) is [_, ..] uncommented)
        {
            all = uncommented;
        }

        var lines = all.Where((_, line) => line % (all.Count / SampleLines + 1) == 0).ToList();
        var (best, worth) = Marks.Select(mark => (mark, Worth: Worth(lines, mark))).MaxBy(choice => choice.Worth);
        var (values, words) = (lines.FindAll(IsOneValue), lines.FindAll(line => !IsOneValue(line)));

        // Under a header without a comma, 1,5 is one number.
        if (values.Count * 2 >= lines.Count
            && (Worth(values, best) == 0 || (words.Count > 0 ? Worth(words, best) == 0 : worth < values.Count)))
        {
            return Marks.FirstOrDefault(mark => !head.Contains(mark), Marks[0]);
        }

        // Tabs that only align the columns come in runs of any length.
        var isAligned = best == '\t' && lines.CountBy(line => line.Count('\t')).Count() > 1
            && lines.CountBy(line => Cut(line, ' ').Count).Count() == 1 && lines.TrueForAll(line => line.Count('\t') < SampleCells)
            && lines.Exists(line => line.Contains("\t\t", StringComparison.Ordinal));
        var isCutThroughout = lines.Count(line => Cut(line, best).Count > 1) >= 0.9 * lines.Count;
        return isAligned || Worth(lines, ' ') > (isCutThroughout && best != ',' ? 3 : 1.2) * worth + Alike(lines, best) ? ' ' : best;
    }

    /// <summary>A mark that cuts every line alike, the header too, is hardly there by chance.</summary>
    private static double Alike(List<string> lines, char mark) =>
        lines.Select(line => Cut(line, mark).Count).Distinct().ToList() is [> 1] && !IsOneValue(Cut(lines[0], ' ')[^1]) ? lines.Count : 0;

    private static bool IsOneValue(string line) => CellKinds.Of(line.Trim().Trim('"')) != CellKind.Word;

    private static double Worth(List<string> lines, char mark) => lines.Select(line => Cut(line, mark))
        .Where(cells => cells.Count > 1)
        .Sum(cells => CutWorth + (double)cells.Count(IsOneValue) / cells.Count);

    private static List<string> Cut(string line, char mark)
    {
        var (cells, start, quoted) = (new List<string>(), 0, false);
        for (var i = 0; i <= line.Length && cells.Count < SampleCells; i++)
        {
            quoted ^= i < line.Length && line[i] == '"';
            if (i == line.Length || (!quoted && (line[i] == mark || (mark == ' ' && line[i] == '\t'))))
            {
                cells.AddRange(mark == ' ' && i == start ? [] : [line[start..i]]);
                start = i + 1;
            }
        }

        return cells;
    }
}
