using Almanac.Silo.Hosting;
using Microsoft.Extensions.Configuration;

namespace Almanac.Product.Tests.Cluster;

/// <summary>The checks alone, so that no test listens beyond loopback.</summary>
public class SettingsTests
{
    [Theory]
    [InlineData("urls=http://0.0.0.0:80", "Set Almanac:ApiKey")]
    [InlineData("urls=http://localhost:80;http://*:81", "Set Almanac:ApiKey")]
    [InlineData("urls=http://almanac.example:80 Almanac:ApiKey=", "Set Almanac:ApiKey")]
    [InlineData("http_ports=8080", "Set Almanac:ApiKey")]
    [InlineData("Kestrel:Endpoints:Any:Url=http://[::]:80", "Set Almanac:ApiKey")]
    [InlineData("Almanac:Address=192.0.2.1 Almanac:ApiKey=k", "Set Almanac:Certificate")]
    [InlineData("Almanac:Address=192.0.2.1 Almanac:Certificate=c Almanac:GatewayPort=30000", "Set Almanac:ApiKey")]
    [InlineData("Almanac:Address=0.0.0.0 Almanac:Insecure=true", "the one IP address")]
    [InlineData("urls=8080", "not an address")]
    [InlineData("Almanac:Roles=trainer", "The nearest are 'training'")]
    [InlineData("Almanac:ApiKy=secret", "The nearest are 'Almanac:ApiKey'")]
    [InlineData("Almanac:SiloPort=many", "SiloPort")]
    [InlineData("Almanac:SiloPort=70000", "from 1 to 65535")]
    [InlineData("Almanac:GatewayPort=11111", "must differ")]
    [InlineData("Almanac:CheckpointEvery=30", "such as 00:00:30")]
    public void Wrong_or_unsafe_settings_are_refused(string settings, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Check(settings)).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("urls=http://[::1]:80;http://127.0.0.9:80 http_ports=8080", "serving training")]
    [InlineData("urls=http://*:80 Almanac:ApiKey=k Almanac:Roles=both", "serving training")]
    [InlineData("urls=http://*:80 Almanac:Address=192.0.2.1 Almanac:Insecure=true Almanac:Roles=Training", "training")]
    [InlineData("Almanac:Address=192.0.2.1 Almanac:Certificate=c Almanac:Roles:0=serving", "serving")]
    public void Safe_settings_and_the_opt_out_pass(string settings, string roles) =>
        Assert.Equal(roles.Split(' '), Check(settings).RoleNames);

    [Theory]
    [InlineData("--Almanac:Device cuda", "-p:TorchBackend=cuda")]
    [InlineData("--ConnectionStrings:Almanac postgres://me:secret@127.0.0.1/db", "must look like Host=")]
    [InlineData("--ConnectionString:Almanac Password=secret", "The nearest are '--ConnectionStrings:")]
    [InlineData("--url http://127.0.0.1:1", "The nearest are '--urls'")]
    [InlineData("--Almanac:Certificate absent.pem", "Almanac:Certificate is 'absent.pem'")]
    public async Task Serve_stops_with_one_message(string flags, string words)
    {
        using var shell = new Shell();

        var exit = await shell.Run($"serve --Almanac:SiloPort {Ports.Next()} {flags}");

        Assert.Contains(words, Assert.Single(exit.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries)), StringComparison.Ordinal);
        Assert.DoesNotContain("secret", exit.Errors, StringComparison.Ordinal);
        Assert.Equal(2, exit.Code);
    }

    private static AlmanacOptions Check(string settings)
    {
        var configuration = new ConfigurationBuilder().AddCommandLine(settings.Split(' ')).Build();
        var options = AlmanacOptions.Read(configuration);
        AlmanacOptionsValidator.Validate(options, configuration, clustered: true);
        return options;
    }
}
