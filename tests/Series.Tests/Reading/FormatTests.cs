using System.IO.Compression;
using System.Text;
using Almanac.Series.Reading;
using Parquet.Serialization;
using static Almanac.Series.Tests.Given;

namespace Almanac.Series.Tests.Reading;

public class FormatTests
{
    private const string Plain = "date,é €\n2024-01-01,1.234\n2024-01-02,3\n";

    [Theory]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, false)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void Encodings_are_told_by_mark_or_content(int page, bool hasMark)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.GetEncoding(page);
        var reading = From([.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Plain)]);
        Assert.Equal([1.234, 3], reading.Column("é €"));
        Assert.Equal(page == 1252, reading.Notes().Contains("--encoding"));
    }

    [Fact]
    public void Another_encoding_can_be_named() => Assert.Equal(
        [5, 3], From(CodePagesEncodingProvider.Instance.GetEncoding(1251).GetBytes("цена\n5\n3"), new() { Encoding = "cp1251" })
            .Column("цена"));

    [Fact]
    public void A_zip_must_hold_one_file_of_data()
    {
        Assert.Equal([1.234, 3], From(Zip(("a/data.csv", Plain), ("__MACOSX/._data.csv", "x"), ("README.txt", "x"))).Column("é €"));
        Assert.Contains(
            "several files (a.csv and b.csv)", Assert.Throws<InputException>(() => From(Zip(("a.csv", Plain), ("b.csv", Plain)))).Message);
    }

    [Theory]
    [InlineData(
        "{\"t\":\"2024-01-01\",\"w\":{\"y\":1.234}}||{\"w\":{\"y\":NaN},\"t\":\"2024-01-02\"}|{\"t\":\"2024-01-03\",\"w\":{\"y\":300}}")]
    [InlineData("[|{\"t\":1704067200000,\"w.y\":1.234},{\"t\":1704153600000},{\"t\":1704240000000,\"w.y\":300}]")]
    public void Json_objects_are_rows(string text)
    {
        var reading = Read(text);
        Assert.Equal([1.234, Gap, 300], reading.Column("w.y"));
        Assert.Equal("2024-01-01T00:00:00 P1D 2024-01-03T00:00:00", reading.Axis());
    }

    [Theory]
    [InlineData("# exported today||{\"y\":5}|  // checked|{\"y\":3}")]
    [InlineData("```json|{\"y\":5}|{\"y\":3}|```")]
    [InlineData("```|[|{\"y\":5},|{\"y\":3}|]|```")]
    public void Comments_and_fences_around_json_are_left_out(string text)
    {
        var reading = Read(text);
        Assert.Equal([5, 3], reading.Column("y"));
        Assert.Contains("Left out as comments or fences: 2 lines, from line 1.", reading.Notes());
        Assert.Contains("is not valid JSON", Refusal(text.Replace(":3", ":three")));
    }

    [Fact]
    public void Json_below_a_comment_keeps_its_line_numbers() =>
        Assert.StartsWith("Line 4 of 'data.csv' is not valid JSON", Refusal("# exported today|[|{\"y\":5},|{\"y\":three}|]"));

    [Fact]
    public void A_workbook_is_read_from_its_first_sheet_with_data_or_the_one_named()
    {
        var book = Workbook(("Cover", "About"), ("North", "date,y|45292,1.234|45293,300"), ("South", "date,y|45292,7|45293,8"));
        Assert.Equal([1.234, 300], From(book).Column("y"));
        Assert.Contains("Sheet North is read; --sheet", From(book).Notes());
        Assert.Equal([7, 8], From(book, new() { Sheet = "south" }).Column("y"));
        Assert.Equal([7, 8], From(book, new() { Sheet = "3" }).Column("y"));
        Assert.Contains("no sheet 'Suoth'", Assert.Throws<InputException>(() => From(book, new() { Sheet = "Suoth" })).Message);
    }

    [Fact]
    public async Task Parquet_keeps_its_types_across_row_groups()
    {
        using var file = new MemoryStream();
        var rows = Enumerable.Range(0, 3).Select(row => new Sale
        {
            Day = new DateOnly(2024, 1, row + 1),
            Sold = row == 1 ? null : row + 0.1f,
            Price = 1.125m + row,
            Sky = row == 0 ? null : "sun",
        });
        await ParquetSerializer.SerializeAsync(
            rows, file, new() { RowGroupSize = 2 }, cancellationToken: TestContext.Current.CancellationToken);

        var reading = From(file.ToArray());
        Assert.Equal("2024-01-01T00:00:00 P1D 2024-01-03T00:00:00", reading.Axis());
        Assert.Equal([0.1, Gap, 2.1], reading.Column("Sold"));
        Assert.Equal([1.125, 2.125, 3.125], reading.Column("Price"));
        Assert.Equal([null, "sun", "sun"], reading.Labels("Sky"));
    }

    private static Series.Reading.Reading From(byte[] content, ReadOptions options = null) =>
        TableReader.Read(DataSource.FromStream(new MemoryStream(content)), options ?? new());

    private static byte[] Zip(params (string Name, string Text)[] files)
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in files)
            {
                using var entry = zip.CreateEntry(name).Open();
                entry.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        return packed.ToArray();
    }

    private static byte[] Workbook(params (string Name, string Text)[] sheets)
    {
        const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
        const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        const string Package = "http://schemas.openxmlformats.org/package/2006/relationships";
        var names = sheets.Select((sheet, n) => $"<sheet name='{sheet.Name}' sheetId='{n + 1}' r:id='s{n}'/>");
        var links = sheets.Select((_, n) => $"<Relationship Id='s{n}' Type='{Links}/worksheet' Target='worksheets/sheet{n + 1}.xml'/>");
        return Zip([
            ("[Content_Types].xml", "<Types/>"),
            ("xl/workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Links}'><sheets>{string.Concat(names)}</sheets></workbook>"),
            ("xl/_rels/workbook.xml.rels",
                $"<Relationships xmlns='{Package}'>{string.Concat(links)}</Relationships>"),
            .. sheets.Select((sheet, n) => ($"xl/worksheets/sheet{n + 1}.xml",
                $"<worksheet xmlns='{Main}'><sheetData>{string.Concat(sheet.Text.Split('|').Select(Row))}</sheetData></worksheet>")),
        ]);

        static string Row(string line) => $"<row>{string.Concat(line.Split(',').Select(Cell))}</row>";

        static string Cell(string text) => char.IsDigit(text[0]) ? $"<c><v>{text}</v></c>" : $"<c t='inlineStr'><is><t>{text}</t></is></c>";
    }

    private sealed class Sale
    {
        public DateOnly Day { get; set; }

        public float? Sold { get; set; }

        public decimal Price { get; set; }

        public string Sky { get; set; }
    }
}
