using System.Text.Json;
using Almanac.Cli.Commands;
using Almanac.Product.Tests.Http;
using Almanac.Series;

namespace Almanac.Product.Tests.Compatibility;

[Collection(nameof(HttpSilos))]
public class SurfaceTests(HttpSilos silos)
{
    [Fact]
    public async Task The_OpenAPI_document_is_as_approved()
    {
        var document = (await Curl.Send(silos.Url, "GET /openapi/v1.json")).Json;

        Approved.Check("openapi.json", document.ToJsonString(new JsonSerializerOptions(AlmanacJson.Options) { WriteIndented = true }));
    }

    [Fact]
    public async Task The_help_of_every_command_is_as_approved()
    {
        using var shell = new Shell();
        var helps = new List<string>();
        foreach (var line in CommandTree.Build().Subcommands.Select(command => $"{command.Name} --help").Prepend("--help"))
        {
            helps.Add($"$ almanac {line}\n{(await shell.Run(line)).Succeeded().Output}");
        }

        Approved.Check("help.txt", string.Join('\n', helps));
    }

    [Fact]
    public async Task The_models_and_their_parameters_are_as_approved() => Approved.Check("models.txt", string.Join(
        '\n',
        from model in await silos.Client.ListModelsAsync(Wait.Token)
        from line in model.Parameters.Select(parameter => $"{model.Name}.{parameter.Name}: {parameter.Accepts}").Prepend(model.Name)
        select line));
}
