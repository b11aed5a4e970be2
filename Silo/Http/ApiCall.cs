using System.Text;
using Almanac.Client;
using Almanac.Client.Http;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Almanac.Silo.Http;

/// <summary>One request to a route. Disposing it deletes the files that came with it.</summary>
internal sealed class ApiCall(Api api, ApiRoute route, HttpContext http) : IDisposable
{
    private RequestBody? body;

    public HttpContext Http => http;

    /// <summary>The SDK, on this silo's own grains.</summary>
    public OrleansAlmanacClient Client => api.Client;

    public CancellationToken Aborted => http.RequestAborted;

    /// <summary>The route's {dataset}.</summary>
    public string Dataset
    {
        get
        {
            // Kestrel decodes all but %2F, after which a slash and the text "%2F" look the same.
            var name = Value("dataset");
            if (name.Contains("%2F", StringComparison.OrdinalIgnoreCase))
            {
                var path = http.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Split('?')[0].Split('/');
                name = path.Select(Uri.UnescapeDataString).LastOrDefault(segment => Slashed(segment) == Slashed(name), name);
            }

            return Wire.NameIn(name);

            static string Slashed(string text) => text.Replace("%2F", "/", StringComparison.OrdinalIgnoreCase);
        }
    }

    /// <summary>The route's {search}.</summary>
    public string Search => Value("search");

    /// <summary>Percent-encoded, since a header cannot hold every id that the SDK takes.</summary>
    public string? RequestId => http.Request.Headers[Wire.RequestId].ToString() is { Length: > 0 } id ? Uri.UnescapeDataString(id) : null;

    public string Value(string routeParameter) => (string)http.Request.RouteValues[routeParameter]!;

    public async Task<T> Json<T>() where T : class => (await Body()).Json<T>();

    /// <param name="fileName">What to call a raw body.</param>
    public async Task<RequestBody> Body(string? fileName = null)
    {
        body = new RequestBody(route, api.Options, api.Uploads);
        await body.Read(http, fileName);
        return body;
    }

    /// <summary>Ignoring a body would ignore what it asks for. Some libraries send an empty object unasked.</summary>
    public async Task RequireNoBody()
    {
        var start = new byte[16];
        var length = await http.Request.Body.ReadAtLeastAsync(start, start.Length, throwOnEndOfStream: false, Aborted);
        if (Encoding.UTF8.GetString(start, 0, length).Trim() is not ("" or "{}" or "null"))
        {
            var keys = route.Query.All.Count == 0 ? "" : $" Its keys go in the URL: {string.Join(", ", route.Query.All.Keys)}.";
            throw new InputException($"{route.Method} {route.Path} takes no body.{keys}");
        }
    }

    public void Dispose() => body?.Dispose();
}
