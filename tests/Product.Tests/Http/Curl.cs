using System.Net.Http.Headers;
using System.Text.Json.Nodes;

namespace Almanac.Product.Tests.Http;

internal sealed record Reply(int Status, HttpResponseHeaders Headers, string MediaType, string Text)
{
    public JsonNode Json => Status == 200 ? JsonNode.Parse(Text) : throw new InvalidOperationException($"{Status}: {Text}");

    public string Header(string name) => Headers.TryGetValues(name, out var values) ? string.Join(", ", values) : null;

    public void IsProblem(int status, string type, string words = "")
    {
        Assert.Equal((status, "application/problem+json"), (Status, MediaType));
        var problem = JsonNode.Parse(Text);
        Assert.Equal(($"urn:almanac:problem:{type}", status), ((string)problem["type"], (int)problem["status"]));
        Assert.Contains(words, (string)problem["detail"], StringComparison.Ordinal);
    }
}

/// <summary>Requests as a user without the SDK writes them.</summary>
internal static class Curl
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseCookies = false, UseProxy = false });

    /// <param name="request">Such as "GET /v1/status".</param>
    /// <param name="body">Text, or HTTP content.</param>
    /// <param name="headers">Such as "Origin: null".</param>
    public static async Task<Reply> Send(string url, string request, object body = null, params string[] headers)
    {
        using var message = new HttpRequestMessage(HttpMethod.Parse(request.Split(' ')[0]), url + request.Split(' ')[1]);
        message.Content = body is string text ? new StringContent(text) : (HttpContent)body;
        Array.ForEach(headers, header => message.Headers.TryAddWithoutValidation(header.Split(": ")[0], header.Split(": ")[1]));
        using var response = await Http.SendAsync(message, Wait.Token);
        var (type, answer) = (response.Content.Headers.ContentType?.MediaType, await response.Content.ReadAsStringAsync(Wait.Token));
        return new Reply((int)response.StatusCode, response.Headers, type, answer);
    }

    public static MultipartFormDataContent Form(params (string Name, string Text)[] parts)
    {
        var form = new MultipartFormDataContent();
        Array.ForEach(parts, part => form.Add(new StringContent(part.Text), part.Name));
        return form;
    }
}
