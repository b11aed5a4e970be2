using Almanac.Models.Kernels;
using Almanac.Models.Layers;
using CsCheck;
using static TorchSharp.torch;

namespace Almanac.Models.Tests;

/// <summary>Seeded tensors that are the same on every path.</summary>
internal sealed class Inputs(Placement placement, int seed)
{
    private readonly Random random = new(seed);

    public List<Tensor> Learnable { get; } = [];

    public Tensor Fixed(long[] shape, float size = 1, bool spoiled = false) => placement.Write(shape, values =>
    {
        foreach (ref var value in values)
        {
            value = size * (2 * random.NextSingle() - 1);
        }

        values[random.Next(values.Length)] *= spoiled ? float.NaN : 1;
    });

    public Tensor Learned(long[] shape, float size = 1, bool spoiled = false)
    {
        Learnable.Add(Fixed(shape, size, spoiled).requires_grad_());
        return Learnable[^1];
    }
}

/// <summary>Declares some layers, and returns their forward pass.</summary>
internal delegate Func<Inputs, Tensor[]> Layers(WeightSet weights);

/// <summary>Runs layers on the kernels and on the plain path.</summary>
internal static class Paths
{
    public static VectorWidth[] Widths { get; } = [VectorWidth.Bits128, VectorWidth.Bits256, VectorWidth.Bits512];

    public static Gen<T> OneOf<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(i => values[i]);

    /// <summary>Checks a property on cases that are the same in every run.</summary>
    public static void ForAll<T>(Gen<T> cases, int count, Action<T> check)
    {
        var random = new PCG(1, 2);
        for (var i = 0; i < count; i++)
        {
            var example = cases.Generate(random, null, out _);
            Assert.True(Record.Exception(() => check(example)) is var error && error is null, $"{example}: {error}");
        }
    }

    /// <summary>Outputs and gradients, at every width, against the plain path in float64.</summary>
    /// <param name="sameServed">Whether the outputs have the same bits outside training.</param>
    public static void AssertAgree(Layers layers, double tolerance = 5e-5, bool sameServed = true)
    {
        var expected = Run(layers, VectorWidth.None).All;
        foreach (var width in Widths)
        {
            var (served, all) = Run(layers, width);
            Assert.Equal(sameServed, served.Zip(all).All(pair => pair.First.SequenceEqual(pair.Second)));
            foreach (var (index, (plain, fused)) in expected.Zip(all).Concat(expected.Zip(served)).Index())
            {
                Assert.Equal(plain.Length, fused.Length);
                var (size, error) = (plain.Max(Math.Abs), plain.Zip(fused, (a, b) => Math.Abs(a - b)).Aggregate(Math.Max));
                Assert.True(error <= tolerance * Math.Max(size, 0.1), $"At {width}, array {index} is off by {error} of {size}.");
            }
        }
    }

    /// <summary>The same outputs are NaN on every path, and the weights' gradient shows it.</summary>
    public static void AssertNaNStays(Layers layers)
    {
        var expected = Run(layers, VectorWidth.None).Served.SelectMany(values => values.Select(double.IsNaN)).ToArray();
        Assert.Contains(true, expected);
        Assert.Contains(false, expected);
        foreach (var fused in Widths.Select(width => Run(layers, width)))
        {
            Assert.Equal(expected, fused.Served.SelectMany(values => values.Select(double.IsNaN)));
            Assert.Contains(double.NaN, fused.All[^1]);
        }
    }

    public static double[] Values(this Tensor tensor) => Placement.Store(tensor).ToDoubles();

    /// <returns>The outputs outside training. Then those in training, the gradients of the inputs, and last those of the weights.</returns>
    private static (double[][] Served, double[][] All) Run(Layers layers, VectorWidth width)
    {
        using var forced = KernelChoice.Force(width);
        using var scope = NewDisposeScope();
        using var weights = new WeightSet();
        var (forward, placement) = (layers(weights), Placement.Of("cpu", doublePrecision: width == VectorWidth.None));
        Assert.Equal(width, placement.Kernels);
        weights.Place(placement);
        weights.Start(new Noise(1));
        weights.Flat.copy_(weights.Flat.Plus(new Inputs(placement, 2).Fixed([weights.Count], 0.05f)));
        var gradients = zeros_like(weights.Flat);
        weights.CollectGradientsIn(gradients);

        var inputs = new Inputs(placement, 3);
        var outputs = forward(inputs);
        outputs.Select(output => output.mul(inputs.Fixed(output.shape)).sum()).Aggregate(Arithmetic.Plus).backward();
        weights.CompleteGradients();
        using var frozen = no_grad();
        return (
            Array.ConvertAll(forward(new Inputs(placement, 3)), Values),
            [.. outputs.Select(Values), .. inputs.Learnable.Select(input => input.grad.Values()), gradients.Values()]);
    }
}
