namespace Almanac.Grains.Forecasts;

/// <summary>What one silo may spend on forecasts.</summary>
internal sealed class ServingOptions
{
    /// <summary>Bytes for warm models. The one in use is kept whatever its size.</summary>
    public long ModelMemory { get; set; } = 1L << 30;

    /// <summary>Bytes for answers to repeated queries.</summary>
    public long AnswerMemory { get; set; } = 128L << 20;

    /// <summary>Forecasts that are computed at a time. They also wait for rows, so there are more than cores.</summary>
    public int AtOnce { get; set; } = 4 * Environment.ProcessorCount;

    /// <summary>Those that may wait their turn; any further one is refused at once.</summary>
    public int Waiting { get; set; } = 32 * Environment.ProcessorCount;

    /// <summary>One that has waited this long is refused too.</summary>
    public TimeSpan Patience { get; set; } = TimeSpan.FromSeconds(2);
}
