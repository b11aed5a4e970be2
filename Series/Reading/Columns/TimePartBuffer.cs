using Almanac.Series.Reading.Cells;
using Almanac.Series.Reading.Numbers;
using Almanac.Series.Time.Parsing;

namespace Almanac.Series.Reading.Columns;

/// <summary>One part of each row's time: a whole number of its unit, or ticks for a time of day.</summary>
internal sealed class TimePartBuffer(string file, string name, TimePart part) : ColumnBuffer(file, name)
{
    /// <summary>The last hour of the day on which the clocks go back, where hours count from 1.</summary>
    public const int ExtraHour = 25;

    public TimePart Part => part;

    public Chunks<long> Values { get; } = new();

    public static long? Parse(ReadOnlySpan<char> text, TimePart part)
    {
        if (part == TimePart.Clock)
        {
            return (TimeOfDay.Parse(text) ?? TimeOfDay.ParseDigits(text))?.Ticks;
        }

        var number = (part, text.IsEmpty ? ' ' : char.ToUpperInvariant(text[0])) switch
        {
            (TimePart.Month, >= 'A') when MonthNames.Number(text) is { } month => month,
            (TimePart.Month, 'M') or (TimePart.Quarter, 'Q') or (TimePart.Week, 'W') or (TimePart.Hour, 'H') => NumberText.Value(text[1..]),
            _ => NumberText.Value(text),
        };
        number = part == TimePart.Hour && number % 100 == 0 ? number / 100 : number;
        return number is { } whole && double.IsInteger(whole) && whole >= Range(part).Least && whole <= Range(part).Most
            ? (long)whole
            : null;
    }

    public override void Add(CellReader cells, int cell) => Values.Add(Parse(cells[cell], part) ?? throw Fault(cells.Line, cells[cell]));

    public override InputException Fault(int line, ReadOnlySpan<char> text) => BadCell(
        line,
        text,
        (part == TimePart.Clock
            ? "is not a time of day such as 18:30. "
            : $"is no {part.ToString().ToLowerInvariant()} from {Range(part).Least} to {Range(part).Most}. ") +
        "Correct it, or choose other columns with --time.");

    private static (int Least, int Most) Range(TimePart part) => part switch
    {
        TimePart.Year => (1, 9999),
        TimePart.Quarter => (1, 4),
        TimePart.Month => (1, 12),
        TimePart.Week => (1, 53),
        TimePart.DayOfYear => (1, 366),
        TimePart.Day => (1, 31),
        TimePart.Hour => (0, ExtraHour),
        TimePart.Period => (1, 100),
        _ => (0, 59),
    };
}
