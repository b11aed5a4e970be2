using System.Globalization;
using static Almanac.Series.Tests.Given;

namespace Almanac.Series.Tests.Reading;

/// <summary>Made-up files in the manner of well-known sources.</summary>
public class ExportTests
{
    [Theory]
    [InlineData( // A development bank: a series a row, years across.
        "\"Data Source\",\"Indicators\",||\"Last Updated Date\",\"2024-06-28\",||\"Country " +
        "Name\",\"Code\",\"Indicator\",\"2020\",\"2021\",\"2022\",|" +
        "\"Korea, Rep.\",\"KOR\",\"GDP\",\"5\",\"3.5\",\"4\",|\"Peru\",\"PER\",\"GDP\",\"\",\"1\",\"2\",",
        "2020-01-01 P1Y Korea, Rep. value=5 3.5 4")]
    [InlineData( // A statistical office: colons and flags.
        "freq,unit,geo\\TIME_PERIOD\t2023-Q3 \t2023-Q4 \t2024-Q1 |Q,PC,AT\t5.0 \t: \t4.5 p|Q,PC,BE\t1.5 e\t2.5 \t: c",
        "2023-07-01 P3M Q,PC,AT value=5 NaN 4.5")]
    [InlineData(
        "FLOW,LAST UPDATE,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG|X,13/06/24 23:00:00,AT,2022,5,|X,13/06/24 23:00:00,AT,2023,3,p|" +
        "X,13/06/24 23:00:00,BE,2022,1,|X,13/06/24 23:00:00,BE,2023,2,",
        "2022-01-01 P1Y AT OBS_VALUE=5 3")]
    [InlineData( // A central bank: details between names and data.
        "Series Description,Yield 1y,Yield 2y|Unit:,Percent,Percent|Multiplier:,1,1|Currency:,NA,NA|Time Period,Y1,Y2|" +
        "2024-01-01,ND,ND|2024-01-02,4.8,4.3|2024-01-03,4.81,4.33",
        "2024-01-01 P1D Y1=NaN 4.8 4.81")]
    [InlineData(
        ";RATE;RATE_FLAGS|;Exchange rate;|Einheit;USD;|Stand vom;05.03.2024 15:00;|2024-03-01;1,0813;|2024-03-02;.;Kein Wert|" +
        "2024-03-03;1,0846;|" +
        "Bemerkung: siehe 2. Auflage;;",
        "2024-03-01 P1D RATE=1.0813 NaN 1.0846")]
    [InlineData( // Weather stations.
        "STATIONS_ID;MESS_DATUM;QN_9;TT_TU;eor|   433;2024010100;    3;   5.1;eor|   433;2024010101;    3;   4.9;eor|   " +
        "433;2024010102;    3;  -0.5;eor",
        "2024-01-01 PT1H TT_TU=5.1 4.9 -0.5")]
    [InlineData(
        "#YY  MM DD hh mm WSPD GST|#yr  mo dy hr mn m/s  m/s|2024 01 01 00 00  5.1  6.0|2024 01 01 00 10  4.9  6.2|2024 01 01 " +
        "00 20 10.5 12.1",
        "2024-01-01 PT10M WSPD=5.1 4.9 10.5")]
    [InlineData(
        "Source: a 5\" gauge, station 260||# STN,YYYYMMDD,   TG||  260,20240101,   74|  260,20240102,  102|  260,20240103,   -3",
        "2024-01-01 P1D TG=74 102 -3")]
    [InlineData(
        "latitude,longitude,elevation,timezone|52.52,13.42,38.0,GMT||time,temperature (°C)|2024-01-01T00:00,5.1|2024-01-01T01:00,4.9",
        "2024-01-01 PT1H temperature (°C)=5.1 4.9")]
    [InlineData(
        "TOA5,Mast,CR1000,1234,Std.32,CPU:a.CR1,55,Hourly|TIMESTAMP,RECORD,AirT|TS,RN,Deg C|,,Avg|2024-01-01 00:00:00,70,5.1|" +
        "2024-01-01 01:00:00,71,NAN|2024-01-01 02:00:00,72,4.5",
        "2024-01-01 PT1H AirT=5.1 NaN 4.5")]
    [InlineData( // A climate record: a year a row.
        "Global means|Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,J-D|2023,1,2,3,4,5,6,7,8,9,1,2,3,4|" +
        "2024,-.18,.25,***,***,***,***,***,***,***,***,***,***,***",
        "2023-01-01 P1M value=1 2 3 4 5 6 7 8 9 1 2 3 -0.18 0.25")]
    [InlineData( // A smart meter.
        "Name,A. Customer|Account Number,12345||TYPE,DATE,START TIME,END TIME,USAGE,UNITS,COST|Electric " +
        "usage,2024-01-01,00:00,00:59,0.41,kWh,$0.12|" +
        "Electric usage,2024-01-01,01:00,01:59,0.35,kWh,$0.10",
        "2024-01-01 PT1H USAGE=0.41 0.35")]
    [InlineData( // Web analytics.
        "# ------|# All Web Site Data|# 20240101-20240103|# ------||Day Index,Users|1/12/24,\"1,204\"|1/13/24,987|" +
        "1/14/24,\"1,020\"|,\"3,211\"",
        "2024-01-12 P1D Users=1204 987 1020")]
    [InlineData("# Reports|Date,Sessions|,12,Grand total|20240102,3|20240101,5|20240103,4", "2024-01-01 P1D Sessions=5 3 4")]
    [InlineData( // Market data.
        "Date,Vol.,Change %|\"Jan 17, 2024\",1.25M,-0.5%|\"Jan 16, 2024\",950.5K,1.2%", "2024-01-16 P1D Vol.=950500 1250000")]
    [InlineData(
        "Price,Close,Close,Open,Open|Ticker,A,B,A,B|Date,,,,|2024-01-02,5.5,1,2,3|2024-01-03,3.5,4,5,7", "2024-01-02 P1D Close A=5.5 3.5")]
    [InlineData( // R, pandas and a spreadsheet.
        "\"date\" \"y\"|\"1\" 2024-01-01 5|\"2\" 2024-01-02 NA|\"3\" 2024-01-03 4", "2024-01-01 P1D y=5 NaN 4")]
    [InlineData(",date,y|4,2024-01-01,5|9,2024-01-02,3|2,2024-01-03,4", "2024-01-01 P1D y=5 3 4")]
    [InlineData(",0|2024-01-01,5|2024-01-02,3", "2024-01-01 P1D 0=5 3")]
    [InlineData(
        "sep=;|;Sales report;;|;;;|;Month;Revenue;|;Jan-24;1.234,50 €;|;Feb-24;(200,00 €);|;Total;1.034,50 €;|;;;|;Prepared 3 March 2024;;",
        "2024-01-01 P1M Revenue=1234.5 -200")]
    [InlineData("Datum;Last|13.01.2024;45.123|14.01.2024;46.870", "2024-01-13 P1D Last=45123 46870")]
    [InlineData("date,y|2024-01-01,5|date,y|2024-01-02,3|# checked|2024-01-03,4", "2024-01-01 P1D y=5 3 4")]
    [InlineData("time value|2024-01-01 00:00 5|2024-01-01 01:00 3", "2024-01-01 PT1H value=5 3")]
    [InlineData("when,load|,MW|2024-01-01,5 MW|2024-01-02,3 MW", "2024-01-01 P1D load=5 3")]
    [InlineData("V1,V2,V3,V4,V5,V6,V7|H1,5,3,4,1,,|H2,1,2,3,4,5,6", "H1 value=5 3 4 1")]
    [InlineData(
        "State,Land,Lat,1/22/20,1/23/20,1/24/20|,Chad,1.5,5,3,4|A,Peru,2.5,1,2,3|B,Peru,3.5,1,2,3", "2020-01-22 P1D Chad value=5 3 4")]
    [InlineData("Oxford|yyyy mm tmax|degC|2023 11 9.5|2023 12 7.5*|2024 1 6.5 Provisional", "2023-11-01 P1M tmax=9.5 7.5 6.5")]
    [InlineData("A 1-month return, by someone||,Mkt,SMB|202312,5.5,1|202401,3.5,2|202402,4,7|202403,1,1", "2023-12-01 P1M Mkt=5.5 3.5 4 1")]
    [InlineData("2023;11;2023.873;5.5|2023;12;2023.958;3.5|2024;01;2024.042;4.5", "2023-11-01 P1M column4=5.5 3.5 4.5")]
    [InlineData("2024-01,2024-02,2024-03,land|5,3,4,Chad|1,2,7,Peru", "2024-01-01 P1M Chad value=5 3 4")]
    [InlineData("y|1,5|2,25|3", "y=1.5 2.25 3")]
    [InlineData("101,205,307|0.5,1.5,2.5|0.25,1.25,2.25", "101=0.5 0.25")]
    [InlineData("unique_id,ds,y|a,3,4|a,1,5|a,2,3", "a y=5 3 4")]
    public void The_first_series_is_read_without_options(string text, string expected) => Assert.Equal(expected, FirstSeries(Read(text)));

    [Theory]
    [InlineData("    day     | y |------------+---| 2024-01-01 | 5| 2024-01-02 | 3|(2 rows)")]
    [InlineData("+------------+---+|| day        | y ||+------------+---+|| 2024-01-01 | 5 ||| 2024-01-02 | 3 ||+------------+---+")]
    public void A_table_printed_by_a_database_shell_is_read(string printed)
    {
        var text = printed.StartsWith('+')
            ? printed.Replace("+|", "+\n").Replace("|||", "|\n|").Replace("||+", "|\n+")
            : printed.Replace(" | ", " ¦ ").Replace('|', '\n').Replace('¦', '|');
        Assert.Equal("2024-01-01 P1D y=5 3", FirstSeries(Series.Reading.TableReader.Read(DataSource.FromText(text), new())));
    }

    [Fact]
    public void A_day_of_half_hours_a_row_is_one_series()
    {
        var slots = Enumerable.Range(0, 48).ToList();
        var reading = Read($"date,{string.Join(',', slots.Select(slot => $"{slot / 2:00}:{slot % 2 * 30:00}"))}|" +
            Lines(2, day => $"2024-01-0{day + 1},{string.Join(',', slots.Select(slot => (day * 48 + slot) % 7))}"));
        Assert.Equal("2024-01-01T00:00:00 PT30M 2024-01-02T23:30:00", reading.Axis());
        Assert.Equal(Values(96, row => row % 7), reading.Column("value"));
    }

    [Fact]
    public void The_whole_column_decides_its_decimal_mark_and_an_open_case_names_the_option()
    {
        Assert.Equal(1500, Read("x;y|" + Lines(1000, row => $"{row % 3};{(row < 999 ? "1.500" : "2,5")}")).Column("y")[0]);
        Assert.Contains("--decimal comma", Read("x;y|1;1.500|7;2.250").Notes());
        Assert.Equal([1500, 2250], Read("x;y|1;1.500|7;2.250", new() { DecimalMark = DecimalMark.Comma }).Column("y"));
    }

    [Fact]
    public void None_is_missing_among_numbers_and_a_label_among_words()
    {
        var reading = Read("y,event|5,None|None,rain|4,None");
        Assert.Equal([5, Gap, 4], reading.Column("y"));
        Assert.Equal(["None", "rain", "None"], reading.Labels("event"));
    }

    [Theory]
    [InlineData("y|5|-9999|3", true)]
    [InlineData("y|5|999.9|3", true)]
    [InlineData("y|-150|-200|300", false)]
    [InlineData("y|50|99|90", false)]
    public void A_likely_sentinel_names_the_option(string text, bool warns) =>
        Assert.Equal(warns, Read(text).Notes().Contains("--missing"));

    /// <summary>For example "2024-01-01 P1D north y=5 3".</summary>
    private static string FirstSeries(Series.Reading.Reading reading)
    {
        var (schema, group) = (reading.Table.Schema, reading.Table.Groups[0]);
        var values = group.Columns[schema.Targets[0]].Select(value => value.ToString(CultureInfo.InvariantCulture));
        string[] parts =
        [
            schema.Grid.TimeAt(group.Start)?.ToString().Replace("T00:00:00", ""), schema.Grid.Step, group.Id,
            $"{schema.Columns[schema.Targets[0]].Name}={string.Join(' ', values)}",
        ];
        return string.Join(' ', parts.OfType<string>());
    }
}
