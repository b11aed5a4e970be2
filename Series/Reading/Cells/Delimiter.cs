namespace Almanac.Series.Reading.Cells;

/// <summary>Decides what separates the cells of a text file.</summary>
internal static class Delimiter
{
    private const int SampleLines = 100;

    // Rarest first: commas and spaces also occur inside the cells of files that use the others.
    private static readonly char[] Marks = ['\t', ';', ','];

    /// <summary>The mark that cuts most lines into one number of cells; spaces only where no other mark does.</summary>
    public static char Find(string head)
    {
        var lines = head.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
            .Where(line => !string.IsNullOrWhiteSpace(line)).Take(SampleLines).ToList();
        var best = Marks.MaxBy(mark => Agreeing(lines, mark));
        return Agreeing(lines, best) * 2 >= lines.Count ? best
            : Agreeing(lines, ' ') * 2 > lines.Count ? ' '
            : best;
    }

    private static int Agreeing(List<string> lines, char mark) => lines.CountBy(line => Cuts(line, mark))
        .Where(cuts => cuts.Key > 0).Select(cuts => cuts.Value).DefaultIfEmpty().Max();

    private static int Cuts(string line, char mark)
    {
        var (text, cuts, quoted) = (line.Trim(' '), 0, false);
        for (var i = 0; i < text.Length; i++)
        {
            quoted ^= text[i] == '"';
            cuts += !quoted && text[i] == mark && (mark != ' ' || text[i - 1] != ' ') ? 1 : 0;
        }

        return cuts;
    }
}
