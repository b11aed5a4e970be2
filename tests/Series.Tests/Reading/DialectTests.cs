using System.Globalization;
using System.Text;
using Almanac.Series.Reading;
using static Almanac.Series.Tests.Given;

namespace Almanac.Series.Tests.Reading;

public class DialectTests
{
    private static readonly string[] Dates =
        ["yyyy-MM-dd", "yyyy/M/d", "dd.MM.yyyy", "M/d/yyyy", "dd/MM/yyyy", "d MMM yyyy", "MMMM d, yyyy", "dd-MMM-yy", "yyyyMMdd"];

    [Fact]
    public void Random_tables_in_random_dialects_are_read_back_exactly()
    {
        for (var seed = 0; seed < 500; seed++)
        {
            var random = new Random(seed);
            var (rows, step) = (random.Next(30, 60), Pick(random, 15, 60, 1440, 10080));

            // From the 13th on, the day cannot be taken for a month.
            var start = new DateTime(random.Next(1990, 2030), random.Next(1, 13), random.Next(13, 28));
            var times = Enumerable.Range(0, rows).Select(row => start.AddMinutes(row * step)).ToArray();
            var series = Enumerable.Range(0, random.Next(1, 5))
                .Select(_ => Values(rows, row => row < rows - 1 && random.Next(8) == 0 ? Gap : random.Next(-999_999, 9_999_999) / 100.0))
                .ToList();
            var (text, content) = Write(times, series, random);

            var error = Record.Exception(() =>
            {
                var reading = TableReader.Read(DataSource.FromBytes(content), new());
                Assert.Equal((times[0], times[^1]), (reading.Report.Start?.Local, reading.Report.End?.Local));
                Assert.Equal(series, series.Select((_, column) => reading.Column($"série{column}")));
            });
            Assert.True(error is null, $"Seed {seed}: {error?.Message}\n{text[..300]}");
        }
    }

    private static (string Text, byte[] Content) Write(DateTime[] times, List<double[]> series, Random random)
    {
        var (separator, quotesAll, padding) = (Pick(random, ",", ";", "\t", "|"), random.Next(4) == 0, Pick(random, "", "", " "));
        var (point, thousands) = Pick(random, (".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\u00A0"));
        var numbers = new NumberFormatInfo { NumberDecimalSeparator = point, NumberGroupSeparator = thousands };
        var (dressing, missing) =
            (Pick(random, "{0}", "{0}", "${0}", "{0} €", "{0}%"), Pick(random, "", "NA", "null", "?", ".", "-", "#N/A"));
        var format = Pick(random, Dates) + (times[1].TimeOfDay == TimeSpan.Zero ? "" : Pick(random, " HH:mm", " H:mm:ss"));
        var timeAt = random.Next(series.Count + 1);

        var body = times.Select((time, row) => Line(time.ToString(format, CultureInfo.InvariantCulture), series.Select(values =>
            double.IsNaN(values[row]) ? missing : dressing.Replace("{0}", values[row].ToString("N2", numbers))))).ToArray();
        Pick<Action>(random, () => { }, () => Array.Reverse(body), () => random.Shuffle(body))();
        string[] lines =
        [
            .. Pick<string[]>(
                random, [], ["Daily figures, all sites", ""], ["# exported 2024-01-31", "# by \"someone"], [$"Station{separator}12"]),
            Pick(random, "", "", "# ") + Line("Date", series.Select((_, column) => $"série{column}")),
            .. body,
            .. Pick<string[]>(random, [], ["", "Source: a made-up office, 2024"], [separator, separator]),
        ];
        var text = string.Join(Pick(random, "\n", "\r\n", "\r"), lines);
        var encoding =
            Pick(random, new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode, CodePagesEncodingProvider.Instance.GetEncoding(1252));
        return (text, [.. encoding.GetPreamble(), .. encoding.GetBytes(text)]);

        string Line(string time, IEnumerable<string> values) => string.Join(
            separator + padding,
            values.Take(timeAt).Append(time).Concat(values.Skip(timeAt))
                .Select(cell => quotesAll || cell.Contains(separator) ? $"\"{cell}\"" : cell));
    }

    private static T Pick<T>(Random random, params T[] choices) => choices[random.Next(choices.Length)];
}
