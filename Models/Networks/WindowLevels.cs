using Almanac.Models.Layers;
using TorchSharp;
using static TorchSharp.torch;

namespace Almanac.Models.Networks;

internal enum Normalisation
{
    None,
    Last,
    Mean,
    MeanAndDeviation,
}

/// <summary>What normalisation takes out of a batch's targets. Both tensors are [batch, 1, target].</summary>
/// <param name="Unit">Null where the windows keep their sizes.</param>
internal sealed record WindowLevels(Tensor Center, Tensor? Unit)
{
    /// <summary>Added to a window's variance, so that a flat one can be divided.</summary>
    public const double Epsilon = 1e-5;

    /// <param name="windows">[batch, row, target].</param>
    public static WindowLevels Of(Tensor windows, Normalisation normalisation)
    {
        var center = normalisation == Normalisation.Last ? windows.narrow(1, -1, 1) : windows.mean([1], keepdim: true);
        if (normalisation != Normalisation.MeanAndDeviation)
        {
            return new(center, Unit: null);
        }

        using Scalar epsilon = Epsilon, one = 1;
        var centred = windows.Minus(center);
        return new(center, centred.mul(centred).mean([1], keepdim: true).add_(epsilon, one).sqrt_());
    }

    public Tensor Apply(Tensor rows) => Unit is null ? rows.Minus(Center) : rows.Minus(Center).div_(Unit);

    public Tensor Undo(Tensor rows) => Unit is null ? rows.Plus(Center) : Center.PlusProduct(rows, Unit);
}
