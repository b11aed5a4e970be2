using Almanac.Models.Layers;
using static TorchSharp.torch;

namespace Almanac.Models.Kernels;

/// <summary>Windows that lie in one block of rows, where they may overlap.</summary>
/// <param name="Values">[row, feature].</param>
/// <param name="Starts">Each window's first row.</param>
internal sealed record SharedRows(Tensor Values, int[] Starts, int Length);

/// <summary>A causal convolution over windows of data, with its activation. It gives [window, time, filters].</summary>
internal sealed record Convolution(VectorWidth Width, int Taps, int Filters, Activation Activation)
{
    /// <summary>Below this many features, mixing the rows costs what the short way saves.</summary>
    private const int WideFeatures = 64;

    /// <summary>Only the weights get a gradient.</summary>
    /// <param name="weights">Rows by tap, oldest first, and feature; then the bias. Columns are filters, then zeros up to a line.</param>
    public Tensor Run(SharedRows windows, Tensor weights, DropoutMask? mask) => windows.Values.requires_grad
        ? throw new ArgumentException("The convolution kernel gives its input no gradient.")
        : Kernel(windows, mask).Run(windows.Values, weights)[0];

    public bool SuitsLone(SharedRows windows) => windows.Starts.Length == 1 && !is_grad_enabled()
        && Taps is >= ToomCook.FewestTaps and <= ToomCook.MostTaps && windows.Values.shape[1] >= WideFeatures;

    /// <param name="weights">As for <see cref="Run"/>, with the taps' values at the points of <see cref="ToomCook"/> for taps.</param>
    public Tensor RunLone(SharedRows window, Tensor weights) =>
        Kernel(shared: null, mask: null).Run(window.Values.narrow(0, window.Starts.Single(), window.Length), weights)[0];

    private Operation Kernel(SharedRows? shared, DropoutMask? mask)
    {
        return Width switch
        {
            VectorWidth.Bits512 => OfWidth<Lanes512>(),
            VectorWidth.Bits256 => OfWidth<Lanes256>(),
            _ => OfWidth<Lanes128>(),
        };

        Operation OfWidth<TV>()
            where TV : unmanaged, ILanes<TV> => Activation switch
            {
                Activation.Relu => Of<TV, Relu>(),
                Activation.Tanh => Of<TV, Tanh>(),
                _ => Of<TV, Identity>(),
            };

        Operation Of<TV, TCurve>()
            where TV : unmanaged, ILanes<TV>
            where TCurve : ICurve => shared is null
                ? new LoneConvolutionKernel<TV, TCurve>(Taps, Filters)
                : new ConvolutionKernel<TV, TCurve>([.. shared.Starts], shared.Length, Taps, Filters, mask);
    }
}
