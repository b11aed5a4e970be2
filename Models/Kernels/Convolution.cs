using Almanac.Models.Layers;
using static TorchSharp.torch;

namespace Almanac.Models.Kernels;

/// <summary>Windows that lie in one block of rows, where they may overlap.</summary>
/// <param name="Values">[row, feature].</param>
/// <param name="Starts">Each window's first row.</param>
internal sealed record SharedRows(Tensor Values, int[] Starts, int Length);

/// <summary>A causal convolution over windows of data, with its activation and dropout.</summary>
internal static class Convolution
{
    /// <summary>Gives [window, time, filters]. Only the weights get a gradient.</summary>
    /// <param name="weights">Rows by tap, oldest first, and feature; then the bias. Columns are filters, then zeros up to a line.</param>
    public static Tensor Run(
        VectorWidth width, SharedRows windows, Tensor weights, int taps, int filters, Activation activation, DropoutMask? mask)
    {
        var operation = width switch
        {
            VectorWidth.Bits512 => For<Lanes512>(),
            VectorWidth.Bits256 => For<Lanes256>(),
            _ => For<Lanes128>(),
        };
        return windows.Values.requires_grad
            ? throw new ArgumentException("The convolution kernel gives its input no gradient.")
            : operation.Run(windows.Values, weights)[0];

        Operation For<TV>()
            where TV : unmanaged, ILanes<TV> => activation switch
            {
                Activation.Relu => new ConvolutionKernel<TV, Relu>([.. windows.Starts], windows.Length, taps, filters, mask),
                Activation.Tanh => new ConvolutionKernel<TV, Tanh>([.. windows.Starts], windows.Length, taps, filters, mask),
                _ => new ConvolutionKernel<TV, Identity>([.. windows.Starts], windows.Length, taps, filters, mask),
            };
    }
}
