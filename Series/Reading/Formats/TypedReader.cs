using System.Globalization;
using Almanac.Series.Reading.Cells;

namespace Almanac.Series.Reading.Formats;

/// <summary>The cells of a format that has types, written so that they can be read in one way only.</summary>
/// <param name="rows">Enumerated anew for each pass.</param>
internal sealed class TypedReader(IEnumerable<(int Line, string[] Cells)> rows, bool startsWithNames, IEnumerable<string> notes)
    : CellReader
{
    private IEnumerator<(int Line, string[] Cells)> pass = rows.GetEnumerator();

    public override int Line => pass.Current.Line;

    public override int Count => pass.Current.Cells.Length;

    public override bool StartsWithNames => startsWithNames;

    public override IEnumerable<string> Notes => notes;

    public override ReadOnlySpan<char> this[int cell] => Preview.Cell(pass.Current.Cells, cell);

    public static string Text(object? value) => value switch
    {
        null => "",
        string text => text.Trim(),
        DateTime time => new Timestamp(time, time.Kind == DateTimeKind.Utc ? TimeSpan.Zero : null).ToString(),
        DateTimeOffset time => new Timestamp(time.DateTime, time.Offset).ToString(),
        DateOnly day => day.ToString("O", CultureInfo.InvariantCulture),
        TimeOnly clock => Text(clock.ToTimeSpan()),
        TimeSpan clock => FormattableString.Invariant($"{(long)clock.TotalHours:00}:{clock:mm\\:ss\\.FFFFFFF}").TrimEnd('.'),
        _ => Number(Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim() ?? ""),
    };

    /// <summary>With a further zero, the point of 1.234 cannot be a thousands mark.</summary>
    public static string Number(string digits) => digits is [.., '.', _, _, >= '0' and <= '9'] && !digits.AsSpan().ContainsAny('e', 'E')
        ? digits + "0"
        : digits;

    public override bool MoveNext() => pass.MoveNext();

    public override void Restart()
    {
        pass.Dispose();
        pass = rows.GetEnumerator();
    }

    public override void Dispose() => pass.Dispose();
}
