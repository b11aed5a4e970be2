using Almanac.Tuning;

namespace Almanac.Series.Tests.Tuning;

public class RangeTests
{
    private static readonly Dictionary<string, Parameter> Parameters =
        new Parameter[] { new IntParameter("size", "", 1, 500), new RealParameter("rate", "", -1, 2), new FlagParameter("shared", "") }
            .ToDictionary(parameter => parameter.Name);

    [Theory]
    [InlineData("size", "8..64", 8, 64, false)]
    [InlineData("size", "8 .. 160", 8, 160, true)]
    [InlineData("rate", "1e-4..0.01", 1e-4, 0.01, true)]
    [InlineData("rate", "0.07..1.4", 0.07, 1.4, true)]
    [InlineData("rate", "0..0.5", 0, 0.5, false)]
    [InlineData("rate", "-1..-0.01", -1, -0.01, false)]
    public void A_range_is_read(string name, string text, double low, double high, bool logarithmic) =>
        Assert.Equal(new Interval(low, high, logarithmic, IsWhole: name == "size"), Dimension.Parse(Parameters[name], text).Range);

    [Fact]
    public void A_single_value_is_no_range() => Assert.Null(Dimension.Parse(Parameters["rate"], "0.5"));

    [Theory]
    [InlineData("size", "64..8", "The range 64..8 of size must run from a lower number to a higher one.")]
    [InlineData("size", "8..8", "The range 8..8 of size must run from a lower number to a higher one.")]
    [InlineData("size", "0..8", "Each end of the range 0..8 of size must be a whole number from 1 to 500.")]
    [InlineData("size", "1..2.5", "Each end of the range 1..2.5 of size must be a whole number from 1 to 500.")]
    [InlineData("rate", "0..", "Each end of the range 0.. of rate must be a number from -1 to 2.")]
    [InlineData("rate", "0...5", "The range 0...5 of rate must be written low..high.")]
    [InlineData("size", "1..2..3", "The range 1..2..3 of size must be written low..high.")]
    [InlineData("shared", "0..1", "shared cannot have the range 0..1: it must be true or false.")]
    public void A_wrong_range_is_explained(string name, string text, string message) =>
        Assert.Equal(message, Assert.Throws<FormatException>(() => Dimension.Parse(Parameters[name], text)).Message);
}
