using System.Runtime.CompilerServices;

namespace Almanac.Series.Reading.Numbers;

/// <summary>What a column's cells say about its decimal mark.</summary>
internal sealed class MarkEvidence
{
    private int points, commas, openPoints, openCommas;
    private bool hasHundreds;

    /// <summary>Whether there are cells such as 1,234, which read both ways.</summary>
    public bool HasOpenCells => openPoints + openCommas > 0;

    public bool HasOpenCommas => openCommas > 0;

    /// <summary>The mark that most of the cells need which read one way only.</summary>
    public DecimalMark? Shown => commas > points ? DecimalMark.Comma : points > 0 ? DecimalMark.Point : null;

    /// <summary>Beside whole numbers such as 987, and no other fractions, the mark in 1.234 groups thousands.</summary>
    public DecimalMark? Suggested => !hasHundreds || !HasOpenCells ? null : openPoints > openCommas ? DecimalMark.Comma : DecimalMark.Point;

    public static MarkEvidence Of(List<NumberText> cells)
    {
        var evidence = new MarkEvidence();
        cells.ForEach(cell => evidence.Add(cell));
        return evidence;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(PlainNumber cell)
    {
        if (cell.Decimals < 0)
        {
            hasHundreds |= cell.Value is >= 100 and < 1000;
        }
        else if (cell.Decimals == 3 && Math.Abs(cell.Value) is >= 1 and < 1000)
        {
            openPoints++;
        }
        else
        {
            points++;
        }
    }

    public void Add(in NumberText cell)
    {
        if (cell.Point == cell.Comma)
        {
            hasHundreds |= cell.Point is >= 100 and < 1000;
        }
        else if (double.IsNaN(cell.Comma))
        {
            points += double.IsNaN(cell.Point) ? 0 : 1;
        }
        else if (double.IsNaN(cell.Point))
        {
            commas++;
        }
        else if (Math.Abs(cell.Point) < Math.Abs(cell.Comma))
        {
            openPoints++;
        }
        else
        {
            openCommas++;
        }
    }
}
