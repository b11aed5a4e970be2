using Almanac.Models.Kernels;
using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>The randomness of one training pass over some samples of a batch.</summary>
/// <param name="firstSample">Counted in the whole batch, so that a sample's masks do not depend on how the batch is cut.</param>
internal sealed class TrainingPass(Noise noise, int firstSample)
{
    private int draws;

    /// <summary>A fresh key for each sample of the pass.</summary>
    public int[] Draw(int samples)
    {
        var draw = noise.For(draws++);
        return [.. Enumerable.Range(firstSample, samples).Select(sample => (int)draw.For(sample).Next())];
    }
}

/// <summary>
/// Dropout with masks from the trial's own noise, since libtorch's draws on a generator that the process shares.
/// </summary>
internal sealed class Dropout(double rate)
{
    /// <summary>The mask's factors, [sample, size], computed where they are needed so that only the keys travel.</summary>
    public static Tensor FactorsOnDevice(DropoutMask mask, long size, Placement placement)
    {
        const int A = DropoutMask.FirstShift, B = DropoutMask.SecondShift;
        var numbers = placement.Send(
            [DropoutMask.Stride, A, (1 << (32 - A)) - 1, DropoutMask.FirstMix, B, (1 << (32 - B)) - 1, DropoutMask.SecondMix, mask.Threshold])
            .unbind();
        var positions = ones([size], ScalarType.Int32, placement.Device).cumsum(0, ScalarType.Int32);
        var bits = placement.Send(mask.Keys).sub(numbers[0]).unsqueeze(1).Plus(positions.mul(numbers[0]));
        for (var round = 1; round < 7; round += 3)
        {
            bits = bits.bitwise_xor(bits.bitwise_right_shift(numbers[round]).bitwise_and(numbers[round + 1])).mul(numbers[round + 2]);
        }

        using TorchSharp.Scalar gain = mask.Gain;
        return bits.ge(numbers[7]).to(placement.Type).mul_(gain);
    }

    /// <summary>For a layer that applies the mask itself. Null when nothing is dropped.</summary>
    public DropoutMask? Draw(int samples, TrainingPass? pass) => pass is null || rate == 0 ? null : new(rate, pass.Draw(samples));

    /// <param name="x">Its first axis is the batch.</param>
    /// <param name="pass">Null outside training.</param>
    public Tensor Forward(Tensor x, TrainingPass? pass)
    {
        if (Draw((int)x.shape[0], pass) is not { } mask)
        {
            return x;
        }

        var (placement, size) = (Placement.Like(x), (int)(x.numel() / x.shape[0]));
        return x.mul(!placement.IsCpu ? FactorsOnDevice(mask, size, placement).view(x.shape) : placement.Write(x.shape, factors =>
        {
            factors.Fill(1);
            for (var sample = 0; sample < mask.Keys.Length; sample++)
            {
                mask.Apply(sample, factors.Slice(sample * size, size), factors.Slice(sample * size, size));
            }
        }));
    }
}
