using Almanac.Models.Kernels;
using Almanac.Models.Layers;
using CsCheck;
using static TorchSharp.torch;

namespace Almanac.Models.Tests;

public class ConvolutionTests
{
    [Fact]
    public void Values_and_gradients_match_the_plain_path() => Paths.ForAll(
        Gen.Select(
            Paths.OneOf(1, 2, 9, 40), Paths.OneOf(1, 2, 7, 19), Paths.OneOf(1, 3, 8, 61), Paths.OneOf(1, 5, 16, 35, 100),
            Gen.Int[1, 6], Gen.Enum<Activation>(), Paths.OneOf(0, 0.3),
            (windows, length, features, filters, taps, activation, dropped) =>
                new Sizes(windows, length, features, filters, taps, activation, dropped)),
        80,
        sizes => Paths.AssertAgree(Layer(sizes)));

    [Fact]
    public void One_wide_window_matches_it_the_short_way() => Paths.ForAll(
        Gen.Select(Paths.OneOf(1, 2, 7, 30), Paths.OneOf(64, 77, 321), Paths.OneOf(11, 16, 50), Gen.Int[3, 7], Gen.Enum<Activation>()),
        30,
        sizes => Paths.AssertAgree(Layer(new(1, sizes.Item1, sizes.Item2, sizes.Item3, sizes.Item4, sizes.Item5, 0)), sameServed: false));

    [Theory]
    [InlineData(1e-30f)]
    [InlineData(1e9f)]
    public void They_match_on_extreme_inputs(float size) => Paths.AssertAgree(Layer(new(3, 7, 3, 5, 3, Activation.Relu, 0.2), size));

    [Fact]
    public void NaN_stays_NaN() => Paths.AssertNaNStays(Layer(new(1, 30, 3, 5, 3, Activation.Relu, 0.5), spoiled: true));

    [Theory]
    [InlineData(-1)]
    [InlineData(3)]
    public void A_window_outside_the_rows_is_refused(int start)
    {
        using var scope = NewDisposeScope();
        void Run(int first) =>
            new Convolution(KernelChoice.Widest, 2, 3, Activation.Relu).Run(new SharedRows(ones(6, 2), [first], 4), ones(5, 16), null);

        Run(2);
        Assert.Throws<ArgumentException>(() => Run(start));
    }

    private static Layers Layer(Sizes sizes, float size = 1, bool spoiled = false) => weights =>
    {
        var layer = new CausalConvolution(weights, "convolution", sizes.Features, sizes.Filters, sizes.Taps, sizes.Activation);

        // Some windows coincide, some overlap, and some lie apart.
        int[] starts = [.. Enumerable.Range(0, sizes.Windows).Select(i => i * i / 4)];
        return inputs =>
        {
            var rows = inputs.Fixed([starts[^1] + sizes.Length, sizes.Features], size, spoiled);
            return [layer.Forward(new Windows(new SharedRows(rows, starts, sizes.Length)), new Dropout(sizes.Dropped))];
        };
    };

    private sealed record Sizes(int Windows, int Length, int Features, int Filters, int Taps, Activation Activation, double Dropped);

    private sealed class Windows(SharedRows rows) : IWindows
    {
        public Tensor History => stack(rows.Starts.Select(start => rows.Values.narrow(0, start, rows.Length)));

        public TrainingPass Pass { get; } = new(new Noise(5), 0);

        public SharedRows Share() => rows;
    }
}
