using System.Text.Json;
using Almanac.Tuning;

namespace Almanac.Series.Tests.Tuning;

public class SearchSpaceTests
{
    private static readonly IntParameter Window = new("window", "Rows seen.", 1, 100);
    private static readonly RealParameter Rate = new("rate", "Step size.", 0, 0.5);
    private static readonly ChoiceParameter Loss = new("loss", "What is minimised.", ["l1", "l2"]);
    private static readonly FlagParameter Skip = new("skip", "Whether to skip.");

    [Fact]
    public void A_grid_lists_each_combination_once_with_the_last_axis_fastest()
    {
        var grid = Grid.Defaults.Over(Window, 24, 48, 24).Over(Loss, "l1", "l2");
        Assert.Equal(
            ["loss=l1 window=24", "loss=l2 window=24", "loss=l1 window=48", "loss=l2 window=48"],
            Enumerable.Range(0, (int)grid.Count).Select(index => grid[index].ToString()));
        Assert.Equal((1, ""), (Grid.Defaults.Count, Grid.Defaults[0].ToString()));
    }

    [Fact]
    public void A_vast_grid_is_counted_and_indexed_without_being_listed()
    {
        var digits = Enumerable.Range(0, 10).Select(digit => (ParameterValue)digit).ToList();
        var grid =
            Enumerable.Range(0, 20).Aggregate(Grid.Defaults, (so, axis) => so.Over(Window with { Name = $"p{axis}" }, digits));
        Assert.Equal(1e20, grid.Count);
        Assert.Equal([0, 4, 2], new[] { "p17", "p18", "p19" }.Select(name => (double)grid[42].Values[name].Value));
    }

    [Fact]
    public void A_grid_travels_as_json_with_the_types_of_its_values()
    {
        var json = AlmanacJson.Write(Grid.Defaults.Over(Rate, 0.001).Over(Loss, "l1").Over(Skip, true).Over(Window, 24));
        var point = AlmanacJson.Read<Grid>(json)[0];
        Assert.Equal((0.001, "l1", true, 24), (point[Rate], point[Loss], point[Skip], point[Window]));
    }

    [Fact]
    public void Values_are_plain_json()
    {
        Assert.Equal("""[24,"24",false,"NaN"]""", AlmanacJson.Write<ParameterValue[]>([24, "24", false, double.NaN]));
        Assert.Throws<JsonException>(() => AlmanacJson.Read<ParameterValue>("[1]"));
        Assert.Throws<JsonException>(() => AlmanacJson.Read<ParameterValue>("null"));
    }

    [Fact]
    public void Parameters_accept_typed_text_in_their_own_type() => Assert.Equal<ParameterValue?>(
        [100, 0.001, "l2", true], [Window.Accept("100"), Rate.Accept("1e-3"), Loss.Accept("L2"), Skip.Accept("True")]);

    [Fact]
    public void Parameters_refuse_what_breaks_their_rule()
    {
        Assert.All<ParameterValue>([0, 101, 2.5, "many", true], value => Assert.Null(Window.Accept(value)));
        Assert.All<ParameterValue>([-0.1, 0.6, double.NaN], value => Assert.Null(Rate.Accept(value)));
        Assert.Null(Loss.Accept("l3"));
        Assert.Null(Skip.Accept(1));
    }

    [Fact]
    public void A_default_does_not_replace_a_value() =>
        Assert.Equal(
            "rate=0.1 window=24", Configuration.Empty.With("window", 24).OrDefault(Window, 48).OrDefault(Rate, 0.1).ToString());
}
