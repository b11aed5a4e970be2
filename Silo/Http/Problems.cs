using Almanac.Client;
using Almanac.Client.Http;
using Almanac.Series;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Almanac.Silo.Http;

/// <summary>Turns every failure into problem+json.</summary>
internal static partial class Problems
{
    public static void UseProblems(this WebApplication app) => app.Use(async (context, next) =>
    {
        try
        {
            await next(context);
            if (!context.Response.HasStarted && Unrouted(context) is { } problem)
            {
                await context.Refuse(problem);
            }
        }
        catch (Exception error)
        {
            var problem = context.RequestAborted.IsCancellationRequested ? null : Describe(error, context);
            if (problem is null || context.Response.HasStarted)
            {
                // Breaking the connection keeps half an answer from passing for a whole one.
                context.Abort();
                return;
            }

            await context.Refuse(problem);
        }
    });

    public static Task Refuse(this HttpContext context, HttpProblem problem)
    {
        var response = context.Response;
        (response.StatusCode, response.ContentLength, response.Headers.ContentDisposition) = (problem.Status, null, default);
        if (problem.Status is StatusCodes.Status429TooManyRequests or StatusCodes.Status503ServiceUnavailable)
        {
            response.Headers.RetryAfter = "1";
        }
        else if (problem.Status == StatusCodes.Status401Unauthorized)
        {
            response.Headers.WWWAuthenticate = "Bearer";
        }

        return response.WriteAsJsonAsync(problem, AlmanacJson.Options, HttpProblem.MediaType);
    }

    public static HttpProblem Describe(Exception error, HttpContext context)
    {
        switch (error)
        {
            case InputException or UnavailableException:
                return HttpProblem.Of((AlmanacException)error);
            case BadHttpRequestException { StatusCode: StatusCodes.Status408RequestTimeout }:
                return HttpProblem.TooSlow("The body stalled on its way, and nothing was stored. Send it again.");
            case BadHttpRequestException { StatusCode: StatusCodes.Status413PayloadTooLarge }:
                return HttpProblem.TooLarge(error.Message);
            case BadHttpRequestException:
                return HttpProblem.InvalidInput(error.Message);
            case var _ when RetryingCaller.IsPassing(error):
                return HttpProblem.Unavailable("The cluster did not answer. Try again in a moment.");
            default:
                LogFault(context.RequestServices.GetRequiredService<ILoggerFactory>().CreateLogger(typeof(Problems)), error);
                return HttpProblem.Failed(
                    error is AlmanacException ? error.Message : "Almanac failed unexpectedly. The server's log says why.");
        }
    }

    private static HttpProblem? Unrouted(HttpContext context) => context.Response.StatusCode switch
    {
        StatusCodes.Status404NotFound => HttpProblem.UnknownRoute(
            $"There is no route {context.Request.Path}. A silo with the serving role lists its routes at /openapi/v1.json."),
        StatusCodes.Status405MethodNotAllowed => HttpProblem.WrongMethod(
            $"{context.Request.Path} takes {context.Response.Headers.Allow}, not {context.Request.Method}."),
        _ => null,
    };

    [LoggerMessage(LogLevel.Error, "A request failed.")]
    private static partial void LogFault(ILogger logger, Exception error);
}
