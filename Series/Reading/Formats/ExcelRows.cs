using System.Globalization;
using System.Text;
using Almanac.Series.Reading.Cells;
using ExcelDataReader;

namespace Almanac.Series.Reading.Formats;

/// <summary>The rows of one sheet of a workbook.</summary>
internal static class ExcelRows
{
    private const int SampleRows = 100;

    /// <summary>A sheet with this many times fewer values than another is a cover or a list of contents.</summary>
    private const int CoverRatio = 5;

    public static CellReader Open(Stream content, string file, string? sheet, string? usual)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            using var stream = content;
            using var book = ExcelReaderFactory.CreateReader(stream);
            var sheets = Survey(book, file, countsValues: sheet is null && book.ResultsCount > 1);
            sheet ??= sheets.Exists(own => own.Name.Equals(usual, StringComparison.OrdinalIgnoreCase))
                || (int.TryParse(usual, CultureInfo.InvariantCulture, out var position) && position <= sheets.Count) ? usual : null;
            var chosen = sheet is null ? sheets.FindIndex(own => own.Values * CoverRatio >= sheets.Max(other => other.Values))
                : sheets.FindIndex(own => own.Name.Trim().Equals(sheet.Trim(), StringComparison.OrdinalIgnoreCase)) is >= 0 and var at ? at
                : int.TryParse(sheet, CultureInfo.InvariantCulture, out var number) && number >= 1 && number <= sheets.Count ? number - 1
                : throw new InputException(Names.Unknown("sheet", sheet, sheets.Select(own => own.Name)));
            book.Reset();
            for (var skipped = 0; skipped < chosen; skipped++)
            {
                book.NextResult();
            }

            var others = Wording.List(sheets.Where((_, other) => other != chosen).Select(other => other.Name));
            string[] notes = sheet is null && sheets.Count > 1 ? [$"Sheet {book.Name} is read; --sheet names another: {others}."] : [];
            return new TypedReader(Rows(book, file).ToList(), startsWithNames: false, notes);
        }
        catch (Exception error) when (error is not (AlmanacException or OutOfMemoryException))
        {
            throw new InputException($"'{file}' is a damaged or protected workbook: {error.Message}", error);
        }
    }

    private static List<(string Name, int Values)> Survey(IExcelDataReader book, string file, bool countsValues)
    {
        var sheets = new List<(string, int)>();
        do
        {
            var sample = Rows(book, file).Take(countsValues && book.VisibleState == "visible" ? SampleRows : 0);
            sheets.Add((book.Name, sample.Count(row => row.Cells.Any(cell => CellKinds.Of(cell) == CellKind.Number))));
        }
        while (book.NextResult());
        return sheets;
    }

    private static IEnumerable<(int Line, string[] Cells)> Rows(IExcelDataReader book, string file)
    {
        for (var line = 1; book.Read(); line++)
        {
            Limits.Check((long)line * book.FieldCount, Limits.Values, "cell", file);
            yield return (line, [.. Enumerable.Range(0, book.FieldCount).Select(cell => Text(book.GetValue(cell)))]);
        }
    }

    // A spreadsheet keeps times as fractions of a day, which drift when filled down, and a time of day as one on its day zero.
    private static string Text(object? value)
    {
        if (value is not DateTime time)
        {
            return TypedReader.Text(value);
        }

        var second = new DateTime((time.Ticks + TimeSpan.TicksPerSecond / 2) / TimeSpan.TicksPerSecond * TimeSpan.TicksPerSecond);
        time = (time - second).Duration().TotalMilliseconds < 10 ? second : time;
        var dayZero = new DateTime(1899, 12, 31);
        return time <= dayZero.AddDays(1) && time >= dayZero.AddDays(-1)
            ? TypedReader.Text(time < dayZero ? time.TimeOfDay : time - dayZero)
            : TypedReader.Text(time);
    }
}
