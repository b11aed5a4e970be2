using System.Text;
using Almanac.Series;

namespace Almanac.Client.Http;

/// <summary>A request that can be sent any number of times.</summary>
/// <param name="Path">Below /v1, with its query.</param>
internal sealed record Request(HttpMethod Method, string Path)
{
    /// <summary>A larger body waits for the server's leave, so that a refusal is heard and does not look like a lost connection.</summary>
    private const int SentUnasked = 64 << 10;

    public Func<HttpContent>? Body { get; init; }

    public string? Id { get; init; }

    /// <summary>A little over what the server's own calls may take, whose work grows with the rows for all but queries.</summary>
    public TimeSpan Limit { get; init; } = TimeSpan.FromMinutes(Method == HttpMethod.Get ? 1.5 : 11);

    public static Request Get(string path) => new(HttpMethod.Get, path);

    public static Request Post(string path) => new(HttpMethod.Post, path);

    public static Request Delete(string path) => new(HttpMethod.Delete, path);

    public Request Asking<T>(T? query) where T : new() => this with { Path = Path + QueryKeys.Of<T>().Write(query) };

    public Request Once(string? id = null) => this with { Id = string.IsNullOrEmpty(id) ? Guid.NewGuid().ToString() : id };

    public Request With<T>(T json) => this with { Body = () => Json(json) };

    public Request With(DataSource file) => this with { Body = () => new StreamContent(file.Open()) };

    /// <param name="parts">Files, and records to send as JSON. Those that are null are left out.</param>
    public Request WithParts(params (string Name, object? Value)[] parts) => this with
    {
        Body = () =>
        {
            var form = new MultipartFormDataContent();
            foreach (var (name, value) in parts.Where(part => part.Value is not null))
            {
                HttpContent part = value is DataSource file ? new StreamContent(file.Open()) : Json(value);
                part.Headers.ContentDisposition = new("form-data") { Name = name, FileNameStar = (value as DataSource)?.Name };
                form.Add(part);
            }

            return form;
        },
    };

    public HttpRequestMessage To(Uri server)
    {
        var message = new HttpRequestMessage(Method, $"{server.GetLeftPart(UriPartial.Path).TrimEnd('/')}/v1{Path}");
        message.Content = Body?.Invoke();
        message.Headers.ExpectContinue = message.Content?.Headers.ContentLength > SentUnasked;
        if (Id is not null)
        {
            message.Headers.Add(Wire.RequestId, Uri.EscapeDataString(Id));
        }

        return message;
    }

    private static StringContent Json<T>(T value) => new(AlmanacJson.Write(value), Encoding.UTF8, "application/json");
}
