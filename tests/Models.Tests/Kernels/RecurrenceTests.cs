using Almanac.Models.Kernels;
using Almanac.Models.Layers;
using CsCheck;
using static TorchSharp.torch;

namespace Almanac.Models.Tests;

public class RecurrenceTests
{
    private static readonly Gen<Sizes> AnySizes = Gen.Select(
        Paths.OneOf(1, 2, 3, 7, 8, 25, 53), Paths.OneOf(1, 2, 5, 13), Paths.OneOf(1, 3, 16, 21),
        Paths.OneOf(1, 3, 4, 5, 8, 15, 16, 17, 33, 55), Gen.Bool, Gen.Bool,
        (batch, time, inputs, units, everyStep, started) => new Sizes(batch, time, inputs, units, everyStep, started));

    public static TheoryData<string> Cells => ["relu", "tanh", "lstm", "lstm reversed", "lstm peepholes", "lstm peepholes reversed"];

    [Theory]
    [MemberData(nameof(Cells))]
    public void Values_and_gradients_match_the_plain_path(string cell) =>
        Paths.ForAll(AnySizes, 30, sizes => Paths.AssertAgree(Layer(cell, sizes)));

    [Theory]
    [MemberData(nameof(Cells))]
    public void They_match_over_a_sequence_so_long_that_the_gradient_vanishes(string cell)
    {
        Paths.AssertAgree(Layer(cell, new Sizes(1, 400, 2, 5, EveryStep: false, Started: true)));
        Paths.AssertAgree(Layer(cell, new Sizes(5, 200, 2, 5, EveryStep: true, Started: false)));
    }

    [Theory]
    [MemberData(nameof(Cells))]
    public void They_match_on_extreme_inputs(string cell)
    {
        var sizes = new Sizes(3, 4, 3, 5, EveryStep: true, Started: true);
        Paths.AssertAgree(Layer(cell, sizes, size: 1e-30f));
        Paths.AssertAgree(Layer(cell, sizes, size: 100), tolerance: 1e-3);
        Paths.AssertAgree(Layer(cell, sizes, size: 1e9f), tolerance: 1e-3);
    }

    [Theory]
    [MemberData(nameof(Cells))]
    public void NaN_stays_NaN_and_in_its_own_sequence(string cell)
    {
        Paths.AssertNaNStays(Layer(cell, new Sizes(4, 6, 3, 5, EveryStep: true, Started: false), spoiled: true));
        Paths.AssertNaNStays(Layer(cell, new Sizes(4, 60, 3, 17, EveryStep: false, Started: false), spoiled: true));
    }

    [Fact]
    public void A_skip_gru_matches_the_plain_path() => Paths.ForAll(Gen.Select(AnySizes, Gen.Int[1, 6]), 30, example =>
    {
        var (sizes, skip) = example;
        Paths.AssertAgree(weights =>
        {
            var layer = new SkipGru(weights, "skip", sizes.Inputs, sizes.Units, skip, sizes.Started ? Activation.Tanh : Activation.Relu);
            return inputs => [layer.Last(inputs.Learned([sizes.Batch, sizes.Time + skip - 1, sizes.Inputs]))];
        });
    });

    [Theory]
    [InlineData(2, 1)]
    [InlineData(30, 7)]
    [InlineData(27, 170)]
    public void Windows_that_follow_each_other_share_their_projection_exactly(int batch, int time) => Paths.AssertAgree(weights =>
    {
        var layer = new Gru(weights, "gru", 3, 5, Activation.Relu);
        return inputs =>
        {
            // As after a convolution, each window's first row is its own.
            var sliding = inputs.Fixed([batch + time - 1, 3]).unfold(0, time, 1).transpose(1, 2);
            return [layer.States(sliding), layer.States(cat([inputs.Fixed([batch, 1, 3]), sliding], 1))];
        };
    });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_decoder_can_go_on_from_an_encoder_a_step_at_a_time(bool peepholes) => Paths.AssertAgree(weights =>
    {
        var (encoder, decoder) = (new Lstm(weights, "in", 2, 5, peepholes), new Lstm(weights, "out", 5, 5, peepholes));
        return inputs =>
        {
            var state = encoder.Last(inputs.Fixed([3, 4, 2]));
            return [.. Enumerable.Range(0, 3).Select(_ => (state = decoder.Last(state.H.unsqueeze(1), state)).H)];
        };
    });

    [Fact]
    public void A_shape_that_does_not_fit_is_refused()
    {
        using var scope = NewDisposeScope();
        void Run(Tensor x, Tensor weights, Tensor start = null, int skip = 1) =>
            Recurrence.Run(KernelChoice.Widest, CellKind.ReluGru, 4, new Sweep(true) { Skip = skip }, x, weights, start);

        Run(ones(2, 3, 5), ones(10, 16), ones(2, 4));
        Assert.Throws<ArgumentException>(() => Run(ones(2, 3, 6), ones(10, 16)));
        Assert.Throws<ArgumentException>(() => Run(ones(2, 3, 5), ones(10, 12)));
        Assert.Throws<ArgumentException>(() => Run(ones(2, 0, 5), ones(10, 16)));
        Assert.Throws<ArgumentException>(() => Run(ones(2, 3, 5), ones(10, 16), ones(1, 4)));
        Assert.Throws<ArgumentException>(() => Run(ones(2, 3, 5), ones(10, 16), skip: 4));
        Assert.Throws<ArgumentException>(() => Run(ones(2, 3, 5, ScalarType.Float64), ones(10, 16)));
    }

    private static Layers Layer(string cell, Sizes sizes, float size = 1, bool spoiled = false) => weights =>
    {
        Tensor X(Inputs inputs) => inputs.Learned([sizes.Batch, sizes.Time, sizes.Inputs], size, spoiled);
        Tensor Start(Inputs inputs) => sizes.Started ? inputs.Learned([sizes.Batch, sizes.Units]) : null;
        if (Enum.TryParse<Activation>(cell, ignoreCase: true, out var activation))
        {
            var gru = new Gru(weights, "gru", sizes.Inputs, sizes.Units, activation);
            return inputs => [sizes.EveryStep ? gru.States(X(inputs), Start(inputs)) : gru.Last(X(inputs), Start(inputs))];
        }

        var (peepholes, reversed) = (cell.Contains("peepholes"), cell.Contains("reversed"));
        var lstm = new Lstm(weights, "lstm", sizes.Inputs, sizes.Units, peepholes) { Reversed = reversed };
        return inputs =>
        {
            var (x, start) = (X(inputs), sizes.Started ? new LstmState(Start(inputs), Start(inputs)) : null);
            var (outputs, last) = sizes.EveryStep ? lstm.States(x, start) : (null, lstm.Last(x, start));
            return outputs is null ? [last.H, last.C] : [outputs, last.H, last.C];
        };
    };

    private sealed record Sizes(int Batch, int Time, int Inputs, int Units, bool EveryStep, bool Started);
}
