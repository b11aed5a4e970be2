using System.Buffers.Text;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Almanac.Client;
using Almanac.Client.Http;
using Almanac.Silo.Http;
using Microsoft.AspNetCore.Http;

namespace Almanac.Silo.Security;

/// <param name="SignedIn">This caller may use the API. Always so on a server with no key.</param>
internal sealed record Session(bool KeyRequired, bool SignedIn);

internal sealed record SignIn(string Key);

/// <summary>
/// A browser's sign-in: a cookie that holds its own expiry, signed with a secret drawn from the key. So every silo with that key
/// honours it, nothing is stored, and a new key ends all sessions.
/// </summary>
internal sealed class Sessions(string? key, TimeProvider clock)
{
    public const string Cookie = "almanac-session";

    /// <summary>Makes it slow to test guesses at the key against a cookie.</summary>
    private const int Stretching = 200_000;

    public static readonly TimeSpan Lifetime = TimeSpan.FromDays(7);

    private readonly Lazy<byte[]> secret =
        new(() => Rfc2898DeriveBytes.Pbkdf2(key!, Encoding.UTF8.GetBytes(Cookie), Stretching, HashAlgorithmName.SHA256, 32));

    public bool Admits(HttpRequest request) => key is null || request.ShowsKey(key) || IsValid(request.Cookies[Cookie]);

    public void Map(Api api)
    {
        api.Map("GET /session", "getSession", "Tell whether the caller must sign in.", call =>
            Task.FromResult(new Session(key is not null, Admits(call.Http.Request)))).WithoutKey();

        api.Map("POST /session", "signIn", "Trade the API key for a cookie.", async call =>
        {
            var given = (await call.Json<SignIn>()).Key;
            if (key is not null)
            {
                var ticket = KeyExchange.Matches(key, given) ? Issue() : throw new AccessDeniedException("That is not the API key.");
                call.Http.Response.Cookies.Append(Cookie, ticket, Terms(call.Http.Request));
            }

            return new Session(key is not null, SignedIn: true);
        }).Takes<SignIn>().WithoutKey();

        api.MapEmpty("DELETE /session", "signOut", "Have the browser drop its cookie.", (ApiCall call, NoQuery _) =>
        {
            var terms = Terms(call.Http.Request);
            terms.MaxAge = null;
            call.Http.Response.Cookies.Delete(Cookie, terms);
            return Task.CompletedTask;
        }).WithoutKey();
    }

    public string Issue() => Signed((clock.GetUtcNow() + Lifetime).ToUnixTimeSeconds());

    public bool IsValid(string? ticket) =>
        long.TryParse(ticket?.Split('.')[0], CultureInfo.InvariantCulture, out var expiry)
        && expiry > clock.GetUtcNow().ToUnixTimeSeconds()
        && KeyExchange.Matches(Signed(expiry), ticket!);

    // Behind an ingress that ends TLS, only the page's origin tells that the browser speaks it.
    private static CookieOptions Terms(HttpRequest request) => new()
    {
        HttpOnly = true,
        SameSite = SameSiteMode.Strict,
        Secure = request.IsHttps || request.Headers.Origin.ToString().StartsWith("https:", StringComparison.Ordinal),
        MaxAge = Lifetime,
    };

    private string Signed(long expiry)
    {
        var text = expiry.ToString(CultureInfo.InvariantCulture);
        return $"{text}.{Base64Url.EncodeToString(HMACSHA256.HashData(secret.Value, Encoding.UTF8.GetBytes(text)))}";
    }
}
