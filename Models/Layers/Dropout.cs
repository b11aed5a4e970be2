using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>The randomness of one training pass over some samples of a batch.</summary>
/// <param name="firstSample">Counted in the whole batch, so that a sample's masks do not depend on how the batch is cut.</param>
internal sealed class TrainingPass(Noise noise, int firstSample)
{
    private int draws;

    /// <summary>A fresh stream for each sample of the pass.</summary>
    public Func<int, Noise> Draw()
    {
        var draw = noise.For(draws++);
        return sample => draw.For(firstSample + sample);
    }
}

/// <summary>
/// Dropout with masks from the trial's own noise, since libtorch's draws on a generator that the process shares.
/// </summary>
internal sealed class Dropout(double rate)
{
    /// <param name="x">Its first axis is the batch.</param>
    /// <param name="pass">Null outside training.</param>
    public Tensor Forward(Tensor x, TrainingPass? pass) =>
        pass is null || rate == 0 ? x : x.mul(Placement.Like(x).Write(x.shape, mask => Fill(mask, (int)x.shape[0], pass.Draw())));

    private void Fill(Span<float> mask, int samples, Func<int, Noise> noiseOf)
    {
        var (size, threshold) = (mask.Length / samples, (int)(rate * (1 << 16)));
        ReadOnlySpan<float> outcomes = [(float)(1 / (1 - rate)), 0];
        for (var sample = 0; sample < samples; sample++)
        {
            var (noise, bits) = (noiseOf(sample), 0UL);
            var values = mask.Slice(sample * size, size);
            for (var i = 0; i < values.Length; i++, bits >>= 16)
            {
                // Sixteen bits a value, and a look-up because a branch would be mispredicted.
                bits = i % 4 == 0 ? noise.Next() : bits;
                values[i] = outcomes[((ushort)bits - threshold) >>> 31];
            }
        }
    }
}
