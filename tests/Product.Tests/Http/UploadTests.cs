using System.IO.Pipelines;
using System.Net.Sockets;
using System.Text;
using Almanac.Client;
using Almanac.Silo.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Core.Features;

namespace Almanac.Product.Tests.Http;

[Collection(nameof(HttpSilos))]
public sealed class UploadTests(HttpSilos silos) : IDisposable
{
    private const int Large = (1 << 20) + 1;

    private readonly List<StreamReader> stalled = [];

    public void Dispose() => stalled.ForEach(connection => connection.Dispose());

    [Fact]
    public async Task A_large_upload_beyond_the_limit_is_refused_while_small_ones_pass_and_until_a_place_is_free()
    {
        var url = await Serve(slowest: null);
        var first = await Stall(url, Large);

        var (stated, chunked) = (await SendLarge("Expect: 100-continue"), await SendLarge("Transfer-Encoding: chunked"));
        var small = await Curl.Send(url, "POST /v1/inspect", Csv.Waves(30), "Transfer-Encoding: chunked");
        first.Dispose();

        stated.IsProblem(429, "overloaded", "Almanac:UploadsAtOnce");
        chunked.IsProblem(429, "overloaded", "Almanac:UploadsAtOnce");
        Assert.Equal(("1", 30), (stated.Header("Retry-After"), (int)small.Json["rows"]));
        (await Wait.Until(() => SendLarge("Expect: 100-continue"), reply => reply.Status != 429)).IsProblem(400, "invalid-input");
        (await SendLarge("Transfer-Encoding: chunked")).IsProblem(400, "invalid-input");

        Task<Reply> SendLarge(string header) => Curl.Send(url, "POST /v1/inspect", new ByteArrayContent(new byte[Large]), header);
    }

    [Fact]
    public async Task Small_uploads_have_a_limit_too_which_spares_other_requests()
    {
        var url = await Serve(slowest: null);
        await Task.WhenAll(Enumerable.Range(0, Uploads.MostInAll).Select(_ => Stall(url, 10)));

        (await Curl.Send(url, "POST /v1/inspect", Csv.Waves(30))).IsProblem(429, "overloaded");
        Assert.Equal(200, (await Curl.Send(url, "POST /v1/session", """{"key": ""}""")).Status);
    }

    [Fact]
    public async Task A_body_that_stalls_is_told_to_come_again()
    {
        var connection = await Stall(await Serve(new MinDataRate(240, TimeSpan.FromSeconds(1.1))), 10);

        Assert.Matches("(?s)^HTTP/1.1 408 .*urn:almanac:problem:too-slow", await connection.ReadToEndAsync(Wait.Token));
    }

    [Fact]
    public async Task A_server_lets_go_of_an_abandoned_upload_only_once_it_is_read_and_does_not_store_it()
    {
        await using var client = new OrleansAlmanacClient(new BorrowedLink(silos.Grains), inServer: true);
        using var abandoning = new CancellationTokenSource();
        var (pipe, name) = (new Pipe(new(pauseWriterThreshold: 1, resumeWriterThreshold: 1)), $"{Guid.NewGuid()}");
        var upload = client.UploadAsync(DataSource.FromStream(pipe.Reader.AsStream()), new() { Name = name }, abandoning.Token);
        await pipe.Writer.WriteAsync(Encoding.UTF8.GetBytes(Csv.Waves(30)), Wait.Token);

        await abandoning.CancelAsync();

        Assert.False(upload.IsCompleted);
        await pipe.Writer.CompleteAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => upload);
        await Assert.ThrowsAsync<NotFoundException>(() => silos.Client.GetDatasetAsync(name, Wait.Token));
    }

    private Task<string> Serve(MinDataRate slowest) => silos.Serve(new() { UploadsAtOnce = 1 }, (context, next) =>
    {
        context.Features.Get<IHttpMinRequestBodyDataRateFeature>().MinDataRate = slowest;
        return next(context);
    });

    /// <summary>A request that the server has taken on, and whose body never comes.</summary>
    private async Task<StreamReader> Stall(string url, int bytes)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        await socket.ConnectAsync(System.Net.IPEndPoint.Parse(new Uri(url).Authority), Wait.Token);
        var connection = new StreamReader(new NetworkStream(socket, ownsSocket: true));
        lock (stalled)
        {
            stalled.Add(connection);
        }

        var head = $"POST /v1/inspect HTTP/1.1\r\nHost: localhost\r\nContent-Length: {bytes}\r\nExpect: 100-continue\r\n\r\n";
        await connection.BaseStream.WriteAsync(Encoding.ASCII.GetBytes(head), Wait.Token);
        Assert.Equal("HTTP/1.1 100 Continue", await connection.ReadLineAsync(Wait.Token) + await connection.ReadLineAsync(Wait.Token));
        return connection;
    }
}
