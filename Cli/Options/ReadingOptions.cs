using System.CommandLine;
using static Almanac.Cli.Options.OptionKinds;

namespace Almanac.Cli.Options;

/// <summary>The options that say how to read a file.</summary>
internal static class ReadingOptions
{
    public static readonly Argument<string> File = new("FILE")
    {
        Description = "A table of time series: CSV or other text, JSON, Excel or Parquet. - is standard input.",
    };

    public static readonly Option<Fill?> Fill = Choice<Fill>("--fill", "How gaps in a model's inputs are filled. Default: previous.");

    public static readonly Option<string> Future = Text("--future", "FILE", "The known covariates of the rows to forecast.");

    /// <summary>For the commands that read a file and start no search.</summary>
    public static readonly Option<int?> Horizon =
        Whole("--horizon", "The steps to be forecast. Covariates that reach less far ahead are not guessed to be known.", least: 1);

    private static readonly Option<string[]> Time = List("--time", "The column that holds the time, or those that hold its parts.");
    private static readonly Option<string> Group = Text("--group", "c", "The column (or a,b) that names each row's group, in a long file.");
    private static readonly Option<string[]> Target =
        List("--target", "The columns to forecast. Default: every number column with no other role.");
    private static readonly Option<string[]> Known = List("--known", "Covariates that are known ahead.");
    private static readonly Option<string[]> Ignore = List("--ignore", "Columns to leave out.");
    private static readonly Option<string[]> Missing = Repeated("--missing", "V", "A further marker for missing values.");
    private static readonly Option<string> From = Text("--from", "X", "Keep rows from this time or row number (from 0).");
    private static readonly Option<string> Until = Text("--until", "X", "Keep rows before this time or row number.");

    private static readonly Option<string> Sheet =
        Text("--sheet", "S", "A workbook's sheet, by name or number. Default: the first with data.");
    private static readonly Option<string> Encoding = Text("--encoding", "E", "The text's encoding, such as shift_jis.");
    private static readonly Option<int?> Header = Whole("--header", "The line that holds the column names; 0 if none does.", least: 0);
    private static readonly Option<TableLayout?> Layout =
        Choice<TableLayout>("--layout", "A series a column, a series an id, or a series a row.");
    private static readonly Option<DecimalMark?> Decimal = Choice<DecimalMark>("--decimal", "The decimal mark.");
    private static readonly Option<string> TimeFormat =
        Text("--time-format", "F", "A pattern such as dd/MM/yyyy or %d/%m/%Y, or dmy, mdy, ymd, unix, unix-ms or excel.");
    private static readonly Option<string> TimeZone = Text("--time-zone", "Z", "The zone of the file's clock, such as Europe/Berlin.");
    private static readonly Option<string> Resample =
        Text("--resample", "STEP", "Gather the rows into steps such as 15min, 1h, 1d, 1w or 1mo.");
    private static readonly Option<Merge?> Merge = Choice<Merge>("--merge", "How rows of one time or step are merged. Default: mean.");

    public static Option[] All =>
        [Time, Group, Target, Known, Ignore, Fill, From, Until, TimeZone, Resample, Merge, Layout, .. Spelling];

    /// <summary>The options in which a later file may differ from its dataset's first.</summary>
    public static Option[] Spelling => [Missing, TimeFormat, Decimal, Sheet, Header, Encoding];

    public static DataSource Source(ParseResult given) => Open(given.GetRequiredValue(File));

    public static DataSource? FutureSource(ParseResult given) => given.GetValue(Future) is { } path ? Open(path) : null;

    public static ReadOptions Read(ParseResult given) => new()
    {
        Time = given.GetValue(Time) ?? [],
        Group = given.GetValue(Group),
        Targets = given.GetValue(Target) ?? [],
        Known = given.GetValue(Known) ?? [],
        Ignore = given.GetValue(Ignore) ?? [],
        Missing = given.GetValue(Missing) ?? [],
        Fill = given.GetValue(Fill) ?? default,
        From = given.GetValue(From),
        Until = given.GetValue(Until),
        Sheet = given.GetValue(Sheet),
        Encoding = given.GetValue(Encoding),
        Header = given.GetValue(Header),
        Layout = given.GetValue(Layout),
        DecimalMark = given.GetValue(Decimal),
        TimeFormat = given.GetValue(TimeFormat),
        TimeZone = given.GetValue(TimeZone),
        Resample = given.GetValue(Resample),
        Merge = given.GetValue(Merge) ?? default,
        Horizon = given.GetValue(Horizon) ?? given.GetValue(SearchOptions.Horizon),
    };

    public static DataSource Open(string path) =>
        path == "-" ? DataSource.FromStream(Console.OpenStandardInput(), "stdin") : DataSource.FromFile(path);
}
