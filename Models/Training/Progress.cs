using Almanac.Models.Files;

namespace Almanac.Models.Training;

/// <summary>Where training stands between two batches. With the arrays, it is the whole of a checkpoint.</summary>
internal sealed record Progress(int FormatVersion, double LearningRate) : IManifest
{
    public const int NewestVersion = 1;

    /// <summary>Those completed.</summary>
    public int Epochs { get; init; }

    /// <summary>Those completed in the current epoch.</summary>
    public int Batches { get; init; }

    /// <summary>Batches in all.</summary>
    public long Steps { get; init; }

    /// <summary>The sum over the current epoch's batches.</summary>
    public double Loss { get; init; }

    public int EpochsSinceBest { get; init; }

    /// <summary>The batches that led to the best epoch.</summary>
    public long BestSteps { get; init; }

    /// <summary>The best epoch's validation scores; null before an epoch has ended.</summary>
    public IReadOnlyDictionary<string, double?>? Best { get; init; }
}
