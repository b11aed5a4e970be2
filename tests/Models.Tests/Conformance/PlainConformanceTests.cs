using Almanac.Models.Kernels;
using Almanac.Models.Layers;

namespace Almanac.Models.Tests;

/// <summary>The same suite with the kernels off.</summary>
public sealed class PlainConformanceTests : ConformanceTests, IDisposable
{
    private readonly IDisposable forced = KernelChoice.Force(VectorWidth.None);

    [Fact]
    public void The_kernels_are_off() => Assert.False(Placement.Of("cpu", doublePrecision: false).HasKernels);

    public void Dispose() => forced.Dispose();
}
