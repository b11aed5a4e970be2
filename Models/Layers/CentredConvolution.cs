using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>The sizes of a <see cref="CentredConvolution"/>.</summary>
/// <param name="Inputs">Those of one group.</param>
/// <param name="Filters">Those of one group.</param>
internal sealed record FilterShape(int Inputs, int Filters, int Kernel)
{
    /// <summary>Rows from one tap to the next.</summary>
    public int Dilation { get; init; } = 1;

    /// <summary>Separate convolutions that run side by side, each on channels of its own.</summary>
    public int Groups { get; init; } = 1;
}

/// <summary>Filters that see rows on both sides, with zeros beyond the window's ends, so that the length stays the same.</summary>
internal sealed class CentredConvolution
{
    private readonly FilterShape shape;
    private readonly Weight weight;
    private readonly Weight? bias;
    private readonly BatchNorm? norm;

    /// <param name="normalised">Whether batch normalisation follows. Its shift takes the place of the bias.</param>
    public CentredConvolution(WeightSet weights, string name, FilterShape shape, bool normalised = false)
    {
        this.shape = shape;
        var (channels, fanIn) = ((long)shape.Groups * shape.Filters, shape.Inputs * shape.Kernel);
        weight = weights.Uniform($"{name}.weight", [channels, shape.Inputs, shape.Kernel], fanIn);
        bias = normalised ? null : weights.Uniform($"{name}.bias", [channels], fanIn);
        norm = normalised ? new BatchNorm(weights, $"{name}.norm", channels) : null;
    }

    /// <summary>From [batch, groups × inputs, time] to [batch, groups × filters, time].</summary>
    /// <param name="pass">Null outside training.</param>
    public Tensor Forward(Tensor x, TrainingPass? pass)
    {
        // A filter with no middle tap reaches one row further ahead than back.
        var span = shape.Dilation * (shape.Kernel - 1);
        var y = nn.functional.conv1d(x, weight.Value, bias?.Value, padding: (span + 1) / 2, dilation: shape.Dilation, groups: shape.Groups);
        y = span % 2 == 0 ? y : y.narrow(2, 1, x.shape[2]);
        return norm?.Forward(y, pass) ?? y;
    }
}
