using System.Security.Cryptography;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;
using Almanac.Series;
using Almanac.Silo.Dashboard;

namespace Almanac.Cli.Reports;

/// <summary>One page that holds its facts and the dashboard's own modules and styles, and may load nothing else.</summary>
internal static partial class ReportPage
{
    private const string Entry = "report.js";

    /// <summary>This encoder escapes '&lt;', so no name can end the element that holds the facts.</summary>
    private static readonly JsonSerializerOptions InMarkup = new(AlmanacJson.Options) { Encoder = JavaScriptEncoder.Default };

    public static string Of(ReportFacts facts)
    {
        var imports = new SortedDictionary<string, string>(StringComparer.Ordinal);
        Include(Entry, imports);
        var map = JsonSerializer.Serialize(new { imports }, AlmanacJson.Options);
        var hash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(map)));
        return $"""
            <!doctype html>
            <!-- The charts are drawn by uPlot. {Text("uplot/LICENSE")} -->
            <html lang="en">
            <head>
              <meta charset="utf-8">
              <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src data: 'sha256-{hash}'; style-src data:">
              <meta name="viewport" content="width=device-width, initial-scale=1">
              <title>Forecast</title>
              <link rel="stylesheet" href="{DataUrl("style.css", Text("uplot/uPlot.min.css") + Text("style.css"))}">
              <script type="application/json" id="facts">{JsonSerializer.Serialize(facts, InMarkup)}</script>
              <script type="importmap">{map}</script>
              <script type="module" src="{imports[Entry]}"></script>
            </head>
            <body><noscript>This report needs JavaScript.</noscript></body>
            </html>

            """;
    }

    /// <summary>A module at a data URL has no folder, so its imports are renamed to keys of the import map.</summary>
    private static void Include(string path, SortedDictionary<string, string> imports)
    {
        if (imports.TryAdd(path, ""))
        {
            imports[path] = DataUrl(path, RelativeImport().Replace(Text(path), found =>
            {
                var imported = new Uri(new Uri($"file:///{path}"), found.Value).AbsolutePath[1..];
                Include(imported, imports);
                return imported;
            }));
        }
    }

    private static string Text(string path) => Encoding.UTF8.GetString(SiteFiles.All[path]);

    private static string DataUrl(string path, string text) =>
        $"data:{SiteFiles.MediaType(path)};base64,{Convert.ToBase64String(Encoding.UTF8.GetBytes(text))}";

    [GeneratedRegex("""(?<= from ")\.[^"]+\.js(?=";)""")]
    private static partial Regex RelativeImport();
}
