namespace Almanac.Product.Tests.Manual;

public class LinkTests
{
    public static TheoryData<string> Pages => new(Page.All);

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_link_leads_to_a_file_and_a_heading(string page) => Assert.All(new Page(page).Links, link =>
    {
        var parts = link.Split('#');
        var target = parts[0] == "" ? page : Path.Combine(Path.GetDirectoryName(page), parts[0]);
        Assert.True(Path.Exists(Repository.File(target)), $"There is no {target}.");
        Assert.True(parts is not [_, var anchor] || new Page(target).Anchors.Contains(anchor), $"{target} has no such heading.");
    });

    [Fact]
    public void The_README_lists_every_page() =>
        Assert.Empty(Page.All.Where(page => page.StartsWith("docs/", StringComparison.Ordinal)).Except(new Page("README.md").Links));
}
