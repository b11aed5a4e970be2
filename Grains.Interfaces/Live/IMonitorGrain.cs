using Almanac.Grains.Champions;
using Orleans.Concurrency;

namespace Almanac.Grains.Live;

/// <summary>Scores a dataset's served forecasts as the truth arrives, and searches it again when asked to. The key is its name.</summary>
[Alias("monitor")]
internal interface IMonitorGrain : IGrainWithStringKey
{
    /// <summary>No query waits for this, so a crash may lose the last few. A repeat changes nothing.</summary>
    [OneWay]
    Task Record(Guid upload, ServedForecast[] forecasts);

    /// <summary>Rows have been added.</summary>
    [ResponseTimeout(Timeouts.BulkData)]
    Task Appended();

    [ResponseTimeout(Timeouts.BulkData)]
    Task<LiveScores> Scores();

    /// <param name="retraining">Null for none.</param>
    [ResponseTimeout(Timeouts.BulkData)]
    Task SetRetraining(Retraining? retraining);

    /// <summary>The dataset has been deleted.</summary>
    Task Forget();
}

/// <summary>One group's forecast by one <see cref="Champion"/>. Arrays are laid out [step, target].</summary>
/// <param name="Origin">An index of the dataset's grid.</param>
/// <param name="Usual">The sizes of the model's errors on held-out rows; empty where it has no intervals.</param>
internal sealed record ServedForecast(long Search, int Position, long Origin, int FirstStep, int LastStep, double[] Values, double[] Usual)
{
    public IReadOnlyList<ServedBand> Bands { get; init; } = [];
}

internal sealed record ServedBand(double Level, double[] Lower, double[] Upper);
