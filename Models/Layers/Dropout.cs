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
        var positions = ones([size], ScalarType.Int32, placement.Device).cumsum(0, ScalarType.Int32).sub(Number(1));
        var bits = placement.Send(mask.Keys).unsqueeze(1).Plus(positions.mul(Number(DropoutMask.Stride)));
        bits = Mix(Mix(bits, DropoutMask.FirstShift, DropoutMask.FirstMix), DropoutMask.SecondShift, DropoutMask.SecondMix);
        using TorchSharp.Scalar gain = mask.Gain;
        return bits.ge(Number(mask.Threshold)).to(placement.Type).mul_(gain);

        Tensor Number(int value) => placement.Send([value]);

        // libtorch's shift keeps the sign, so the bits that it brings in are cleared.
        Tensor Mix(Tensor x, int shift, int factor) =>
            x.bitwise_xor(x.bitwise_right_shift(Number(shift)).bitwise_and(Number(-1 >>> shift))).mul(Number(factor));
    }

    /// <summary>For a layer that applies the mask itself. Null when nothing is dropped.</summary>
    public DropoutMask? Draw(int samples, TrainingPass? pass) => pass is null || rate == 0 ? null : new(rate, pass.Draw(samples));

    /// <summary>For rows of which each sample of the pass has equally many, one after another.</summary>
    public Tensor Forward(Tensor rows, int samples, TrainingPass? pass) =>
        pass is null || rate == 0 ? rows : Forward(rows.view(samples, -1), pass).view(rows.shape);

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
