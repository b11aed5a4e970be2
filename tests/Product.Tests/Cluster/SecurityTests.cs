using System.Net;
using System.Net.Sockets;

namespace Almanac.Product.Tests.Cluster;

public sealed class SecurityTests(Postgres postgres) : IClassFixture<Postgres>
{
    private const string Keyed = $"--Almanac:ApiKey {RealCluster.Key}";

    [Fact]
    public async Task Every_route_but_the_probes_needs_the_key()
    {
        using var cluster = new RealCluster("");
        using var http = new HttpClient { BaseAddress = new Uri((await cluster.Add(Keyed)).Url) };

        foreach (var path in new[] { "/metrics", "/openapi/v1.json", "/v1/datasets", "/healthz/x", "/METRICS" })
        {
            Assert.Equal((HttpStatusCode.Unauthorized, HttpStatusCode.Unauthorized), (await Get(path, null), await Get(path, "wrong")));
        }

        Assert.Equal((HttpStatusCode.OK, HttpStatusCode.OK), (await Get("/healthz", null), await Get("/readyz", null)));
        Assert.Equal(HttpStatusCode.OK, await Get("/metrics", RealCluster.Key));

        async Task<HttpStatusCode> Get(string path, string key)
        {
            http.DefaultRequestHeaders.Authorization = key is null ? null : new("Bearer", key);
            return (await http.GetAsync(path, Wait.Token)).StatusCode;
        }
    }

    [Fact]
    public async Task The_gateway_needs_TLS_and_the_key_and_no_secret_reaches_the_log()
    {
        using var cluster = new RealCluster(await postgres.NewDatabase());
        cluster.NewCertificate("silo");
        cluster.NewCertificate("other");
        var silo =
            await cluster.Add($"{Keyed} {Holding("silo")} --Logging:LogLevel:Default Debug --Logging:LogLevel:Orleans.Runtime.Silo Debug");

        await Refused(2, "needs an API key", "--trust silo.crt");
        await Refused(2, "refused the API key", "--trust silo.crt --api-key wrong");
        await Refused(2, "not trusted", $"--trust other.crt --api-key {RealCluster.Key}");
        await Refused(1, "without TLS", $"--api-key {RealCluster.Key}");
        var status = await cluster.Shell.Run($"status --json --gateway {silo.Gateway} --trust silo.crt --api-key {RealCluster.Key}");

        Assert.Single(status.Json["silos"].AsArray());
        await silo.Process.Says("refused a client");
        Assert.All(
            [RealCluster.Key, Postgres.Password], secret => Assert.DoesNotContain(secret, silo.Process.Errors + silo.Process.Output));

        async Task Refused(int code, string words, string options)
        {
            var exit = await cluster.Shell.Run($"datasets --gateway {silo.Gateway} {options}");
            Assert.Contains(words, exit.Errors, StringComparison.Ordinal);
            Assert.Equal(code, exit.Code);
        }
    }

    [Fact]
    public async Task Only_a_silo_with_a_certificate_of_the_cluster_can_join()
    {
        const string Authority = "--Almanac:CertificateAuthority authority.crt";
        using var cluster = new RealCluster(await postgres.NewDatabase());
        var authority = cluster.NewCertificate("authority");
        cluster.NewCertificate("first", authority);
        cluster.NewCertificate("second", authority);
        cluster.NewCertificate("other");
        var first = await cluster.Add($"{Holding("first")} {Authority}");
        await cluster.Add($"{Holding("second")} {Authority}");

        foreach (var outsider in new[] { cluster.Launch(), cluster.Launch($"{Holding("other")} {Authority}") })
        {
            await outsider.Process.Says("Failed to get ping responses");
            Assert.Equal(SiloStatus.Joining, await cluster.StatusOf(outsider));
        }

        await using var client = AlmanacClient.ForGateway(first.Gateway, new() { Trust = [authority] });
        Assert.Equal(2, (await client.GetStatusAsync(Wait.Token)).Silos.Count);
    }

    [Fact]
    public async Task With_no_gateway_port_only_HTTP_and_the_silo_port_listen_and_on_loopback()
    {
        using var cluster = new RealCluster(await postgres.NewDatabase());

        var silo = await cluster.Add("--Almanac:GatewayPort=");

        Assert.Equal([$"127.0.0.1:{silo.SiloPort}", new Uri(silo.Url).Authority], silo.Process.ListeningPorts().Order());
    }

    [Fact]
    public async Task A_wrong_database_password_is_said_once_and_not_shown()
    {
        using var cluster = new RealCluster((await postgres.NewDatabase()).Replace(Postgres.Password, "not-the-password"));

        var exit = await cluster.Launch().Process.Exit();

        Assert.Matches(@"\Aalmanac: .*password authentication failed.*\n\z", exit.Errors);
        Assert.DoesNotContain("not-the-password", exit.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_port_in_use_is_refused()
    {
        using var cluster = new RealCluster("");
        using var taken = new TcpListener(IPAddress.Loopback, Ports.Next());
        taken.Start();

        var exit = await cluster.Launch($"--Almanac:GatewayPort {((IPEndPoint)taken.LocalEndpoint).Port}").Process.Exit();

        Assert.Contains("nothing can listen there", exit.Errors, StringComparison.Ordinal);
    }

    private static string Holding(string name) => $"--Almanac:Certificate {name}.crt --Almanac:CertificateKey {name}.key";
}
