using Almanac.Silo.Security;

namespace Almanac.Product.Tests.Http;

[Collection(nameof(HttpSilos))]
public class GuardTests(HttpSilos silos)
{
    private const string Key = "clé-52d0b8e4";

    [Theory]
    [InlineData("cross-site", "Origin: http://other.example")]
    [InlineData("cross-site", "Origin: http://127.0.0.1:1")]
    [InlineData("cross-site", "Origin: null")]
    [InlineData("cross-site", "Sec-Fetch-Site: cross-site")]
    [InlineData("cross-site", "Sec-Fetch-Site: same-site", "Sec-Fetch-Dest: document")]
    [InlineData("unknown-host", "Host: other.example", "Origin: http://other.example", "Sec-Fetch-Site: same-origin")]
    [InlineData("unknown-host", "Host: localhost.other.example")]
    public async Task Another_site_can_neither_post_nor_read_even_with_no_key(string type, params string[] headers)
    {
        var name = Guid.NewGuid();

        foreach (var request in new[] { $"POST /v1/datasets?name={name}", "GET /v1/datasets", "OPTIONS /v1/datasets" })
        {
            var reply = await Curl.Send(silos.Url, request, Csv.Waves(30), headers);
            reply.IsProblem(403, type);
            Assert.Null(reply.Header("Access-Control-Allow-Origin"));
        }

        (await Curl.Send(silos.Url, $"GET /v1/datasets/{name}")).IsProblem(404, "not-found");
    }

    [Fact]
    public async Task Its_own_pages_its_allowed_names_and_any_address_are_let_in()
    {
        var url = await silos.Serve(new() { AllowedHosts = "almanac,*.corp.example" });
        string[][] own =
        [
            [$"Origin: {url}"],
            ["Host: localhost:5000", "Origin: http://localhost:5000"],
            ["Host: 10.1.2.3:8080"],
            ["Host: [::1]:8080"],
            ["Host: ALMANAC"],
            ["Host: a.corp.example", "Origin: https://a.corp.example"],
            ["Host: almanac", "Origin: https://rewritten.example", "Sec-Fetch-Site: same-origin"],
        ];

        await Assert.AllAsync(own, async headers => Assert.Equal(200, (await Curl.Send(url, "GET /v1/session", null, headers)).Status));
        (await Curl.Send(url, "GET /v1/session", null, "Host: notcorp.example")).IsProblem(403, "unknown-host", "Almanac:AllowedHosts");
        Assert.NotEqual(403, (await Curl.Send(url, "GET /", null, "Sec-Fetch-Site: cross-site", "Sec-Fetch-Dest: document")).Status);
        Assert.Equal(403, (await Curl.Send(url, "GET /", null, "Sec-Fetch-Site: cross-site", "Sec-Fetch-Dest: iframe")).Status);
    }

    [Theory]
    [InlineData("GET /v1/status")]
    [InlineData("GET /v1/datasets/nil")]
    [InlineData("GET /v1/nil")]
    public async Task No_answer_may_be_sniffed_or_framed(string request)
    {
        var reply = await Curl.Send(silos.Url, request);

        Assert.Equal("nosniff", reply.Header("X-Content-Type-Options"));
        Assert.Matches("^default-src 'none';.*frame-ancestors 'none'", reply.Header("Content-Security-Policy"));
    }

    [Fact]
    public async Task Signing_in_gives_a_cookie_that_every_server_with_that_key_honours_and_no_other()
    {
        var (first, second, other) = (await Keyed(Key), await Keyed(Key), await Keyed("another"));
        Assert.Equal("""{"keyRequired":false,"signedIn":true}""", (await Curl.Send(silos.Url, "GET /v1/session")).Text);
        Assert.Equal("""{"keyRequired":true,"signedIn":false}""", (await Curl.Send(first, "GET /v1/session")).Text);
        (await Curl.Send(first, "POST /v1/session", """{"key": "wrong"}""")).IsProblem(401, "unauthorized");

        var given = (await Curl.Send(first, "POST /v1/session", $$"""{"key": "{{Key}}"}""")).Header("Set-Cookie");

        var cookie = $"Cookie: {given.Split(';')[0]}";
        Assert.Matches(@"^almanac-session=\d+\.[\w-]{43}; .*samesite=strict; httponly$", given);
        Assert.Equal(200, (await Curl.Send(second, "GET /v1/status", null, cookie)).Status);
        Assert.True((bool)(await Curl.Send(second, "GET /v1/session", null, cookie)).Json["signedIn"]);
        (await Curl.Send(other, "GET /v1/status", null, cookie)).IsProblem(401, "unauthorized");
        (await Curl.Send(first, "GET /v1/status", null, cookie.Replace("=", "=9"))).IsProblem(401, "unauthorized");
        Assert.Matches("^almanac-session=; expires=.* 1970 ", (await Curl.Send(first, "DELETE /v1/session")).Header("Set-Cookie"));
    }

    [Fact]
    public void A_session_ends_by_itself()
    {
        var clock = new SetClock();
        var sessions = new Sessions(Key, clock);
        var ticket = sessions.Issue();

        clock.Now += Sessions.Lifetime - TimeSpan.FromSeconds(1);
        Assert.True(sessions.IsValid(ticket));
        clock.Now += TimeSpan.FromSeconds(1);
        Assert.False(sessions.IsValid(ticket));
    }

    [Fact]
    public async Task The_SDK_shows_its_key_and_hears_a_refusal_even_of_a_large_file()
    {
        var url = await Keyed(Key);
        await using var right = AlmanacClient.ForServer(url, new() { ApiKey = Key });
        await using var wrong = AlmanacClient.ForServer(url, new() { ApiKey = "wrong" });

        Assert.Equal(2, (await Wait.Until(() => right.GetStatusAsync(Wait.Token), status => status.Silos.Count > 1)).Silos.Count);
        await Assert.ThrowsAsync<AccessDeniedException>(
            () => wrong.UploadAsync(DataSource.FromBytes(new byte[40 << 20]), null, Wait.Token));
    }

    private Task<string> Keyed(string key) => silos.Serve(new() { ApiKey = key });

    private sealed class SetClock : TimeProvider
    {
        public DateTimeOffset Now { get; set; } = DateTimeOffset.UnixEpoch.AddYears(55);

        public override DateTimeOffset GetUtcNow() => Now;
    }
}
