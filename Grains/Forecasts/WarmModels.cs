using Almanac.Grains.Storage;
using Almanac.Models;
using Microsoft.Extensions.Options;

namespace Almanac.Grains.Forecasts;

/// <summary>A silo's loaded models, by the hash of their files.</summary>
internal sealed class WarmModels(IBlobStore blobs, IOptions<ServingOptions> options) : IDisposable
{
    /// <summary>A loaded model also holds its weights as the kernels want them, and its transform as objects.</summary>
    private const int BytesAFileByte = 3;

    private readonly RecentlyUsed<string, (Predictor Predictor, long Bytes)> models =
        new(options.Value.ModelMemory, model => model.Bytes, model => model.Predictor.Dispose());

    /// <summary>The model stays loaded until the hold is disposed.</summary>
    public async Task<Predictor.Hold> Hold(string hash)
    {
        while (true)
        {
            // It may have been dropped between being found and being held.
            if ((await models.Get(hash, () => Load(hash))).Predictor.TryHold() is { } hold)
            {
                return hold;
            }
        }
    }

    public void Dispose() => models.Clear();

    private async Task<(Predictor, long)> Load(string hash)
    {
        var file = await blobs.Get(hash);
        return (await Task.Run(() => ModelFile.Load(file)), BytesAFileByte * file.LongLength);
    }
}
