using Orleans.Concurrency;

namespace Almanac.Grains.Forecasts;

/// <summary>The door to its silo's <see cref="Forecasting"/>. Reentrant, so that no queue forms ahead of the limited one.</summary>
[Reentrant]
[StatelessWorker]
[GrainType("forecaster")]
internal sealed class ForecasterGrain(Forecasting forecasting) : Grain, IForecasterGrain
{
    public async Task<ForecastPage> Predict(ForecastRequest request) =>
        (await forecasting.Predict(this.GetPrimaryKeyString(), request)).Page;
}
