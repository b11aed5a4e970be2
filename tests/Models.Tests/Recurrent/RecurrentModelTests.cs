using Almanac.Models.Recurrent;
using Almanac.Series.Evaluation;
using TorchSharp;

namespace Almanac.Models.Tests;

/// <summary>What the recurrent networks have in common.</summary>
public class RecurrentModelTests
{
    public static TheoryData<string> Models => [.. Catalogue.All.OfType<RecurrentModel>().Select(model => model.Name)];

    [Theory]
    [MemberData(nameof(Models))]
    public void Every_point_of_the_paper_grid_fits(string name)
    {
        var model = Catalogue.Find(name);
        foreach (var shape in new[] { Shape(4552, 8), Shape(10_526, 3) with { Periods = [24, 168] }, Shape(100, 1), Music })
        {
            var grid = model.PaperGrid(shape);
            Assert.All(grid.Axes, axis => Assert.All(
                axis.Values, value => Assert.NotNull(model.Parameters.Single(known => known.Name == axis.Parameter).Accept(value))));
            for (var point = 0; point < grid.Count; point++)
            {
                Assert.Null(model.WhyUnfit(model.Complete(grid[point], shape), shape));
            }
        }
    }

    [Theory]
    [InlineData("rnn-pi", "variant=3 window=168")]
    [InlineData("da-rnn", "window=512")]
    public void A_window_that_would_fill_the_memory_is_refused(string name, string settings)
    {
        var (model, shape) = (Catalogue.Find(name), Shape(10_526, 500) with { Horizon = new(24, false) });
        Assert.StartsWith(
            "Too little room for the values of one window: needs ",
            model.WhyUnfit(model.Complete(Trials.Settings(model, settings), shape), shape));
    }

    [Theory]
    [InlineData("naive")]
    [InlineData("lstnet-skip")]
    public void A_model_without_attention_explains_nothing(string model) =>
        Assert.Empty(Tables.Waves().Under().Run(model).Explain(Tables.Waves()));

    [Fact]
    public void The_first_group_is_explained_by_its_columns_and_labels_and_no_tensor_is_left()
    {
        var shops = Tables.Shops();
        var (result, before) = (shops.Under().Run("da-rnn"), DisposeScopeManager.Statistics.ThreadTotalLiveCount);
        IReadOnlyList<AttentionWeight> Inputs(params int[] groups) =>
            result.Explain(shops with { Groups = [.. groups.Select(group => shops.Groups[group])] })[0].Weights;

        Assert.Equal(
            ["offer=half", "offer=none", "price", "returns", "sales", "visits", "weather=rain", "weather=sun"],
            Inputs(0).Select(input => input.Label).Order(StringComparer.Ordinal));
        Assert.Equal(Inputs(1), Inputs(1, 0));
        Assert.NotEqual(Inputs(0), Inputs(1, 0));
        Assert.Equal(before, DisposeScopeManager.Statistics.ThreadTotalLiveCount);
    }

    private static ProblemShape Music => Shape(2000, 88) with { HasBinaryTargets = true };

    private static ProblemShape Shape(int rows, int targets) =>
        new(new(3, true)) { TrainingRows = rows, TotalTrainingRows = rows, Targets = targets };
}
