using System.Text;
using Almanac.Series.Reading;
using static Almanac.Series.Tests.Given;

namespace Almanac.Series.Tests.Reading;

public class BadInputTests
{
    private const string Shop = "date,demand,sky|2024-01-01,5,sun|2024-01-02,3,rain";

    [Theory]
    [InlineData("", "'data.csv' is empty")]
    [InlineData(" ||", "'data.csv' is empty")]
    [InlineData("date,y|", "a header but no rows")]
    [InlineData("date,sky|2024-01-01,sun|2024-01-02,rain", "no number column")]
    [InlineData("a,b|5,1|3|4,2", "Line 3 of 'data.csv' has 1 cell, but the table has 2 columns")]
    [InlineData("a,b|5,1|3,4,5|4,2", "Line 3 of 'data.csv' has 3 cells")]
    [InlineData("y,sky|5,sun|3,\"rain|4,sun|", "Line 3 of 'data.csv' opens a quote")]
    [InlineData("date,y|2024-01-01,5", "needs 2 different times, has 1")]
    [InlineData(
        "date,y|2024-01-01,5|2024-02-30,3|2024-01-03,4", "Line 3 of 'data.csv': '2024-02-30' in column 'date' is not a time")]
    [InlineData("date,y|2024-01-01,5|,3|2024-01-03,4", "Line 3 of 'data.csv': the blank in column 'date'")]
    [InlineData(
        "year,month,day,y|2023,2,28,5|2023,2,29,3", "Line 3 of 'data.csv': year, month and day give a date that does not exist")]
    [InlineData("date,hour,y|2024-01-01,1,5|2024-01-01,25,3", "'25' in column 'hour' is no hour from 0 to 24")]
    [InlineData("unique_id,y|a,5|,3", "Line 3 of 'data.csv': the blank in column 'unique_id' names no group")]
    [InlineData("date,y|2024-01-01,oops|2024-01-02,3|2024-01-03,4", "Line 2 of 'data.csv': 'oops' in column 'y' is not a number")]
    [InlineData("date,y|2024-01-01,5|soon,3|2024-01-03,4", "Line 3 of 'data.csv': 'soon' in column 'date' is not a time")]
    [InlineData("a;b|1.5;1|2.5;2|2,6;7", "Line 4 of 'data.csv': '2,6' in column 'a' is not a number with a decimal point")]
    [InlineData("date,y|01/01/2024,5|01/02/2024,3|01/03/2024,4", "Give --time-format mdy")]
    [InlineData("<!DOCTYPE html>|<html>", "a web page")]
    [InlineData("{\"y\": 1}|{\"y\": ", "Line 2 of 'data.csv' is not valid JSON")]
    public void A_bad_file_is_refused_with_its_cause(string text, string cause) => Assert.Contains(cause, Refusal(text));

    [Theory]
    [InlineData("12abc")]
    [InlineData("2,6,1")]
    [InlineData("about 7")]
    [InlineData("1e")]
    [InlineData("1.2.3")]
    [InlineData("inf")]
    [InlineData("1e999")]
    public void One_bad_cell_is_named_and_does_not_make_its_column_text(string cell)
    {
        var text = $"y;x|5;1||3;1|{cell};1|4;1";
        Assert.StartsWith($"Line 5 of 'data.csv': '{cell}' in column 'y' is not a number", Refusal(text));
        Assert.Equal([5, 3, Gap, 4], Read(text, new() { Missing = [cell] }).Column("y"));
    }

    [Fact]
    public void A_bad_option_is_refused_with_its_cause()
    {
        Assert.Contains("There is no column 'demnd'. The nearest are 'demand'", Refusal(Shop, new() { Targets = ["demnd"] }));
        Assert.Contains("in both --target and --known", Refusal(Shop, new() { Targets = ["demand"], Known = ["Demand"] }));
        Assert.Contains("Column 'sky' holds text, such as 'sun'", Refusal(Shop, new() { Targets = ["sky"] }));
        Assert.Contains("none is left to forecast", Refusal(Shop, new() { Known = ["demand"] }));
        Assert.Contains("'sun' in column 'sky' is not a time", Refusal(Shop, new() { Time = ["sky"] }));
        Assert.Contains("does not make one time", Refusal("day,hour,y|1,1,5|1,2,3", new() { Time = ["day", "hour"] }));
        Assert.Contains("--from is 'soon'", Refusal(Shop, new() { From = "soon" }));
        Assert.Contains("left by --from 2030-01-01", Refusal(Shop, new() { From = "2030-01-01" }));
        Assert.Contains("left by --from 1 --until 1", Refusal(Shop, new() { From = "1", Until = "1" }));
        Assert.Contains("no time column", Refusal("y|5|3", new() { Until = "2024-01-01" }));
        Assert.Contains("'y' has no values", Refusal("y,x|,1|NA,2", new() { Targets = ["y"] }));
    }

    [Fact]
    public void Gzip_cut_at_any_byte_is_refused()
    {
        var packed = Gzip("y|" + Lines(100, row => $"{row * row}"));
        Assert.All(Enumerable.Range(2, packed.Length - 2), length => Assert.Contains("damaged", Refused(packed[..length])));
    }

    [Fact]
    public void Binary_and_damaged_files_are_refused()
    {
        var junk = new byte[5000];
        new Random(1).NextBytes(junk);
        Assert.Contains("not a table in a known format", Refused(junk));
        Assert.Contains("not a table in a known format", Refused(new byte[100]));
        Assert.Contains("damaged", Refused([.. "PAR1"u8, .. junk]));
        Assert.Contains("damaged", Refused([(byte)'P', (byte)'K', 3, 4, .. junk]));
    }

    [Fact]
    public void Input_beyond_a_limit_is_refused()
    {
        Assert.Contains("more than 100,000 columns", Refusal(string.Join(',', Enumerable.Repeat("1.5", Limits.Columns + 1))));
        Assert.Contains("Line 3 of 'data.csv' is longer than the limit", Refusal($"y|5|{new string('7', Limits.LineChars + 1)}"));
        Assert.Contains("more than 1,000,000 groups", Refusal("unique_id,y|" + Lines(Limits.Groups + 1, row => $"{row},5")));

        var member = Gzip(new string('1', 10_000_000));
        Assert.Contains("more than 2,000,000,000 unpacked bytes", Refused([.. Enumerable.Repeat(member, 201).SelectMany(bytes => bytes)]));
    }

    [Fact]
    public void A_bad_cell_in_a_column_not_asked_for_is_named_and_counts_as_missing()
    {
        var reading = Read("y,x|5,1|3,oops|4,7", new() { Targets = ["y"] });
        Assert.Equal([1, Gap, 7], reading.Column("x"));
        Assert.Contains("Line 3 of 'data.csv': 'oops' in column 'x'", reading.Notes());
    }

    [Fact]
    public void A_file_that_is_absent_or_a_folder_is_refused()
    {
        using var folder = new ScratchFolder();
        Assert.Contains(
            "no file", Assert.Throws<InputException>(() => DataSource.FromFile(folder.File("x.csv")).Inspect()).Message);
        Assert.Contains("a folder", Assert.Throws<InputException>(() => DataSource.FromFile(folder.Path).Inspect()).Message);
    }

    [Theory]
    [InlineData(
        "unique_id,ds,y,sky|a,2024-01-01T00:00+01:00,5,sun|a,2024-01-01T01:00+01:00,,fog|b,2024-01-01T03:00Z,1e3,\"sun\"")]
    [InlineData("No;year;month;day;hour;y|1;9999;12;31;22;5|2;9999;12;31;23;NA|3;9999;12;31;24;4")]
    [InlineData("31/01/0001 5 1e308|28/02/0001 3 -1e308|31/03/0001 4 1e308|30/04/0001 4 0")]
    [InlineData("date\ttime\ty|20240101\t23:00\t5|20240101\t24:00\t3|20240102\t01:00\t4")]
    [InlineData("Title||# note|Datum;Wert;%|[d];[kWh];|30.03.2024 23:00 - 31.03.2024 00:00;1.234,5;12 %|31.03.2024 00:00;(3);<1|Total;4;5")]
    [InlineData("Country,Code,2019,2020,2021|Chad,TD,5,..,3|Peru,PE,1.5 p,2,4|Source: a bank")]
    [InlineData("quarter,shop,y|2023Q4,a,$5|2024-Q1,a,3|2023Q4,b,1|2024Q1,b,2")]
    [InlineData("ts y|1704067200 5|1704070800 3|1704074400 4")]
    [InlineData("{\"t\":\"5 Jan 2024\",\"y\":5}|{\"t\":\"8 Jan 2024\",\"y\":{\"z\":1}}|{\"t\":\"9 Jan 2024\",\"y\":3}")]
    public void Mangled_files_give_a_table_or_an_input_error(string text)
    {
        const string Alphabet = "0123456789,;\t \"|\r-/:.+TZaeQW#%(";
        ReadOptions[] options =
            [new(), new() { TimeZone = "Europe/Berlin" }, new() { Resample = "1d" }, new() { Layout = TableLayout.Rows },
                new() { Header = 2 }];
        var (random, first, outcomes) = (new Random(1), Read(text), new HashSet<bool>());
        for (var round = 0; round < 1000; round++)
        {
            var mangled = new StringBuilder(text);
            for (var edits = random.Next(1, 4); edits > 0; edits--)
            {
                var at = random.Next(mangled.Length);
                mangled.Remove(at, random.Next(2)).Insert(at, Alphabet.AsSpan(random.Next(Alphabet.Length), random.Next(2)));
            }

            var source = Text(mangled.ToString());
            var error = Record.Exception(() => AlmanacJson.Write(round % 2 == 0
                ? source.Inspect(options[round % 4 == 0 ? 0 : random.Next(options.Length)])
                : TableReader.ReadMore(source, first.Table.Schema, first.Layout, futureOnly: false).Report));
            Assert.True(error is null or InputException, $"{mangled}\n{error}");
            outcomes.Add(error is null);
        }

        Assert.Equal(2, outcomes.Count);
    }

    private static string Refused(byte[] content) =>
        Assert.Throws<InputException>(() => DataSource.FromBytes(content).Inspect()).Message;
}
