using System.CommandLine;
using Almanac.Cli.Options;
using Almanac.Cli.Output;

namespace Almanac.Cli.Commands;

internal sealed class ExportCommand() : AlmanacCommand(
    "export", "Write a dataset's champion as a model file.", "load load.almanac", [Dataset, Destination, .. ModelOptions.All])
{
    private static readonly Argument<string> Destination = new("FILE") { Description = "The model file to write." };

    protected override async Task Run(ParseResult given, IAlmanacClient client, Screen screen, CancellationToken cancellationToken)
    {
        // Fetched whole first, so that a failure leaves an earlier file of that name as it was.
        var path = given.GetRequiredValue(Destination);
        using var model = new MemoryStream();
        await client.ExportModelAsync(given.GetRequiredValue(Dataset), model, ModelOptions.Read(given), cancellationToken);
        try
        {
            await File.WriteAllBytesAsync(path, model.ToArray(), CancellationToken.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"'{path}' cannot be written: {error.Message}", error);
        }

        screen.Show(new { file = path, bytes = model.Length }, () => screen.Line($"Wrote {Words.Count(model.Length, "byte")} to {path}."));
    }
}
