using Almanac.Client;
using Almanac.Client.Http;
using Almanac.Grains.Forecasts;
using Almanac.Series;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Almanac.Silo.Http;

internal static class ForecastRoutes
{
    public static void Map(Api api)
    {
        var forecasting = api.Services.GetRequiredService<Forecasting>();
        api.MapRaw("GET /datasets/{dataset}/forecast", "predict", "Forecast from the stored rows.", (ApiCall call, ForecastQuery query) =>
            Predict(forecasting, call, query)).Gives<Forecast>();

        api.Map<SentRowsQuery, Forecast>(
            "POST /datasets/{dataset}/forecast", "predictFrom", "Forecast from a window, or with future covariates.", PredictFrom)
            .TakesFiles(Wire.Window, Wire.Future).Takes<ForecastQuery>(Wire.Query);

        api.Map("GET /datasets/{dataset}/explanation", "explain", "Tell why the champion forecasts as it does.",
            (ApiCall call, ExplanationQuery query) => call.Client.ExplainAsync(call.Dataset, query, call.Aborted));
    }

    /// <summary>The hot path: an answer of one page is sent as the bytes that are cached with it.</summary>
    private static async Task Predict(Forecasting forecasting, ApiCall call, ForecastQuery query)
    {
        var (response, answer) = (call.Http.Response, default(Answer));
        try
        {
            answer = await forecasting.Predict(call.Dataset, new ForecastRequest(query));
        }
        catch (Exception error) when (error is not OverloadedException && RetryingCaller.IsPassing(error))
        {
            // The client below waits for the cluster to mend.
        }

        if (answer is not { Page.NextGroup: null })
        {
            var whole = await call.Client.PredictAsync(call.Dataset, query, future: null, call.Aborted);
            await response.WriteAsJsonAsync(whole, AlmanacJson.Options, call.Aborted);
            return;
        }

        (response.ContentType, response.ContentLength) = ("application/json; charset=utf-8", answer.Json.Length);
        await response.BodyWriter.WriteAsync(answer.Json);
    }

    private static async Task<Forecast> PredictFrom(ApiCall call, SentRowsQuery sent)
    {
        var body = await call.Body();
        var query = !body.HasJson ? sent.Forecast
            : QueryKeys.Of<ForecastQuery>().Write(sent.Forecast) == "" ? body.Json<ForecastQuery>()
            : throw new InputException($"Give the forecast's query in the URL or as the part '{Wire.Query}', not both.");
        var future = body.File(Wire.Future)?.WrittenAs(sent.Future.ToOptions());
        return await (body.File(Wire.Window)?.WrittenAs(sent.Window.ToOptions()) is { } window
            ? call.Client.PredictFromAsync(call.Dataset, window, query, future, call.Aborted)
            : call.Client.PredictAsync(call.Dataset, query, future, call.Aborted));
    }
}
