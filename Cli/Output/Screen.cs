using System.Text.Json;
using Almanac.Series;
using Spectre.Console;

namespace Almanac.Cli.Output;

/// <summary>Results go to standard output, as text or as one JSON document; progress and notes go to standard error.</summary>
internal sealed class Screen(bool json)
{
    private const int Gap = 2;

    /// <summary>Wide enough that tables are not wrapped on their way into a file or a pipe.</summary>
    private const int PipedWidth = 240;

    private static readonly JsonSerializerOptions Indented = new(AlmanacJson.Options) { WriteIndented = true };

    private readonly TextWriter notes = Console.Error;

    public bool Json => json;

    public IAnsiConsole Results => field ??= Open(Console.Out, Console.IsOutputRedirected);

    public IAnsiConsole Progress => field ??= Open(Console.Error, Console.IsErrorRedirected);

    public void Show<T>(T document, Action writeText)
    {
        if (json)
        {
            using var output = Console.OpenStandardOutput();
            JsonSerializer.Serialize(output, document, Indented);
            output.Write("\n"u8);
        }
        else
        {
            writeText();
        }
    }

    public void Note(string text) => notes.WriteLine(Printable(text));

    public void Line(string text = "") => Results.Profile.Out.Writer.WriteLine(Printable(text));

    public void Heading(string text) => Results.WriteLine(Printable(text), new Style(decoration: Decoration.Bold));

    /// <param name="headers">One that starts with '>' heads a column of numbers.</param>
    public void Table(IEnumerable<string> headers, IEnumerable<IEnumerable<string>> rows) => Results.Write(Lay(headers, rows));

    /// <summary>Draws a table for nobody, so that the code for the real one is compiled while trials run.</summary>
    public void Rehearse() => _ = json ? null : Task.Run(() => Open(TextWriter.Null, piped: true).Write(Lay([">a"], [["b"]])));

    /// <summary>The terminal's width that a table needs not to wrap. Spectre keeps room for the borders, although it draws none.</summary>
    public static int WidthOf(IEnumerable<string[]> columns) =>
        1 + columns.Sum(column => column.Max(cell => cell.TrimStart('>').GetCellWidth()) + Gap + 1);

    /// <summary>Names come from users' files, and must not be able to steer the terminal.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    private static Table Lay(IEnumerable<string> headers, IEnumerable<IEnumerable<string>> rows)
    {
        var table = new Table().Border(TableBorder.None);
        foreach (var header in headers)
        {
            var column = new TableColumn(new Text(Printable(header.TrimStart('>')), new Style(decoration: Decoration.Dim))).PadRight(Gap);
            table.AddColumn(header.StartsWith('>') ? column.RightAligned() : column);
        }

        foreach (var row in rows)
        {
            table.AddRow(row.Select(cell => new Text(Printable(cell))));
        }

        return table;
    }

    private static IAnsiConsole Open(TextWriter writer, bool piped)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = piped ? AnsiSupport.No : AnsiSupport.Detect,
            Interactive = piped ? InteractionSupport.No : InteractionSupport.Yes,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        if (piped || console.Profile.Width <= 0)
        {
            console.Profile.Width = PipedWidth;
        }

        return console;
    }
}
