using Almanac.Models.Kernels;
using static TorchSharp.torch;

namespace Almanac.Models.Layers;

/// <summary>A batch's windows of scaled data, gathered only as far as a layer asks. Use inside a dispose scope.</summary>
internal interface IWindows
{
    /// <summary>[batch, window, feature], ending at the origin.</summary>
    Tensor History { get; }

    /// <summary>Null outside training.</summary>
    TrainingPass? Pass { get; }

    /// <summary>The windows on the CPU, with each row that several hold stored once.</summary>
    SharedRows Share();
}
