using Almanac.Series.Reading.Cells;
using Almanac.Series.Time;

namespace Almanac.Series.Reading.Columns;

/// <summary>One part of each row's time: a whole number of its unit, or ticks for a time of day.</summary>
internal sealed class TimePartBuffer(string file, string name, TimePart part) : ColumnBuffer(file, name)
{
    private readonly (int Least, int Most) range = part switch
    {
        TimePart.Year => (1, 9999),
        TimePart.Month => (1, 12),
        TimePart.Day => (1, 31),
        TimePart.Hour => (0, 24),
        _ => (0, 59),
    };

    public TimePart Part => part;

    public Chunks<long> Values { get; } = new();

    public override void Add(CellReader cells, int cell) =>
        Values.Add(part == TimePart.Clock ? Ticks(cells, cell) : Number(cells, cell));

    private long Ticks(CellReader cells, int cell) => TimeOfDay.TryParse(cells[cell], out var time)
        ? time.Ticks
        : throw BadCell(
            cells.Line, cells[cell], "is not a time of day such as 18:30. Correct it, or choose other columns with --time.");

    private long Number(CellReader cells, int cell) =>
        cells.TryNumber(cell, out var number) && double.IsInteger(number) && number >= range.Least && number <= range.Most
            ? (long)number
            : throw BadCell(
                cells.Line,
                cells[cell],
                $"is no {part.ToString().ToLowerInvariant()} from {range.Least} to {range.Most}. " +
                "Correct it, or choose other columns with --time.");
}
