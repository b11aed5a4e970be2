using Almanac.Series.Evaluation;

namespace Almanac.Models.Tests;

public class ClosedFormTests
{
    private static readonly ProblemShape Wide =
        new(new Horizon(24, false)) { Targets = 862, TrainingRows = 30_000, TotalTrainingRows = 30_000 };

    [Theory]
    [InlineData("lsvr", "window=168", @"needs \d+ MB, has 700 MB")]
    [InlineData("gp", "basis=20000", @"needs \d+ MB, has 700 MB")]
    [InlineData("trmf", "rank=64 window=512", @"needs \d+ MB, has 700 MB")]
    [InlineData("setar", "window=9000", @"needs \d+ MB, has 700 MB")]
    [InlineData("arima", "period=8736", @"needs \d+ MB, has 700 MB")]
    [InlineData("random-forest", "trees=100", @"needs \d+ MB, has 700 MB")]
    [InlineData("trmf", "window=4 lags=5", "lags: needs 5, has 4")]
    [InlineData("setar", "window=4 delay=5", "delay: needs 5, has 4")]
    [InlineData("arima", "window=24 period=24 d=1 seasonal-d=1", "differences: needs 25, has 24")]
    public void What_cannot_be_fitted_is_refused_beforehand(string name, string settings, string reason)
    {
        var model = Catalogue.Find(name);
        Assert.Matches(reason, model.WhyUnfit(model.Complete(Trials.Settings(model, settings), Wide), Wide));
    }

    [Theory]
    [InlineData("ar", 10, "lambda=0 window=512")]
    [InlineData("lridge", 110, "lambda=1024 window=512")]
    [InlineData("lsvr", 110, "lambda=1024 window=512")]
    [InlineData("gp", 1210, "bandwidth=1024 noise=1024 window=512")]
    [InlineData("trmf", 150, "lambda=10 rank=64 window=512")]
    [InlineData("setar", 10, "window=512")]
    public void The_paper_grid_is_that_of_LSTNet(string name, int points, string last)
    {
        var grid = Catalogue.Find(name).PaperGrid(Wide);
        Assert.Equal((points, last), ((int)grid.Count, grid[points - 1].ToString()));
    }
}
