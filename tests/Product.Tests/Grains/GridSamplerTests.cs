using Almanac.Tuning;

namespace Almanac.Product.Tests.Grains;

public class GridSamplerTests
{
    [Fact]
    public void Models_of_a_round_take_turns_and_every_kept_point_comes_once()
    {
        var sampler =
            new GridSampler([new("late", 1, Sizes(2)), new("a", 0, Sizes(3)), new("b", 0, Sizes(1)), new("c", 0, Sizes(9), Kept: [4, 8])]);

        Assert.Equal(
            ["a size=0", "b size=0", "c size=4", "a size=1", "c size=8", "a size=2", "late size=0", "late size=1"],
            Enumerable.Range(0, sampler.Count).Select(index => $"{sampler[index].Model} {sampler[index].Point}"));
        Assert.Equal(3, (sampler with { Limit = 3 }).Count);
    }

    private static Grid Sizes(int count) => new([new Axis("size", [.. Enumerable.Range(0, count).Select(size => (ParameterValue)size)])]);
}
