using Almanac.Grains.Searches;
using Almanac.Series.Evaluation;
using Almanac.Tuning;

namespace Almanac.Product.Tests.Compatibility;

/// <summary>A new value here would split stored leaderboards, and keep interrupted searches from resuming.</summary>
public class SearchHashTests
{
    [Fact]
    public void The_contest_and_the_fingerprint_never_change()
    {
        var grid = new ModelGrid("ar", 1, new Grid([new Axis("window", [24, 48])]), Kept: [1]);
        var plan = new SearchPlan(new([grid]), new([], Limit: 0)) { Spaces = [new("ar", new([new("window", [24], new(12, 96))]))] };

        var contest = SearchHashes.Contest(3, "snapshot", new Protocol(new Horizon(24, LastStepOnly: false)) { Metric = "mase" });
        var fingerprint = SearchHashes.Fingerprint(contest, plan, new() { Horizon = 24, Metric = "mase" }, new() { Horizon = 24 });

        Assert.Equal("cbd35d890e14283b 7ca988a7a620d941", $"{contest[..16]} {fingerprint[..16]}");
    }
}
