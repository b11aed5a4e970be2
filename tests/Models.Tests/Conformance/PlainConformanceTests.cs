using Almanac.Models.Kernels;
using Almanac.Models.Layers;

namespace Almanac.Models.Tests;

/// <summary>The same suite with the kernels off. Only networks use them, so these lists hide those of all models.</summary>
public sealed class PlainConformanceTests : ConformanceTests, IDisposable
{
    private readonly IDisposable forced = KernelChoice.Force(VectorWidth.None);

    public static new TheoryData<string> Models => Networks;

    public static new TheoryData<string> Learners => Networks;

    public static new TheoryData<string> LearningFromWindows => Networks;

    public static new TheoryData<string> ReadingPast => [.. NetworksReading(Covariates.Past)];

    public static new TheoryData<string> ReadingKnown => [.. NetworksReading(Covariates.Known)];

    public static new MatrixTheoryData<string, bool> InBothModes => new(NetworksReading(Covariates.None), [false, true]);

    [Fact]
    public void The_kernels_are_off() => Assert.False(Placement.Of("cpu", doublePrecision: false).HasKernels);

    public void Dispose() => forced.Dispose();

    private static IEnumerable<string> NetworksReading(Covariates covariates) =>
        Catalogue.All.Where(model => model.Kind == ModelKind.Network && model.Covariates.HasFlag(covariates)).Select(model => model.Name);
}
