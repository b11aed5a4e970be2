using static Almanac.Series.Tests.Given;

namespace Almanac.Series.Tests.Reading;

public class RoleTests
{
    private const string Shop = "date,sales,price,sky|2024-01-01,5,2,sun|2024-01-02,3,4,rain|2024-01-03,4,3,sun";

    [Fact]
    public void Unasked_numbers_are_targets_and_text_is_a_past_covariate() =>
        Assert.Equal("date:Time sales:Target price:Target sky:Past", Read(Shop).Roles());

    [Fact]
    public void Beside_named_targets_the_rest_are_past_covariates() =>
        Assert.Equal("date:Time sales:Target price:Past sky:Past", Read(Shop, new() { Targets = ["Sales"] }).Roles());

    [Fact]
    public void Ignored_columns_are_reported_but_not_stored()
    {
        var reading = Read(Shop + "|2024-01-04,1,oops,sun", new() { Known = ["sky"], Ignore = ["price"] });
        Assert.Equal("date:Time sales:Target price:Ignored sky:Known", reading.Roles());
        Assert.Equal(["sales", "sky"], reading.Table.Schema.Columns.Select(column => column.Name));
    }

    [Theory]
    [InlineData("n,y|1,5|2,3|3,4", "n:Ignored y:Target")]
    [InlineData("y,id|5,701|3,702|4,703", "y:Target id:Ignored")]
    [InlineData("y,z|5,701|3,702|4,703", "y:Target z:Target")]
    [InlineData("y|1|2|3", "y:Target")]
    [InlineData("n,y|0,1|1,2|2,3", "n:Ignored y:Target")]
    [InlineData("unique_id,n,y|a,0,5|a,1,3|a,2,4|b,0,1|b,1,9", "unique_id:Group n:Ignored y:Target")]
    [InlineData("date,weekday,y,none|2024-01-01,4,5,|2024-01-02,5,3,", "date:Time weekday:Ignored y:Target none:Ignored")]
    public void Counters_calendar_parts_and_empty_columns_are_not_targets(string text, string roles) =>
        Assert.Equal(roles, Read(text).Roles());

    [Fact]
    public void A_counter_that_is_named_is_a_target() =>
        Assert.Equal("n:Target y:Past", Read("n,y|1,5|2,3|3,4", new() { Targets = ["n"] }).Roles());

    [Fact]
    public void Free_text_is_ignored() =>
        Assert.Equal("y:Target remark:Ignored", Read("y,remark|" + Lines(200, row => $"{row % 7},note {row}")).Roles());

    [Fact]
    public void Groups_share_a_grid_and_keep_their_ids_as_written()
    {
        var reading = Read(
            "shop,date,y|007,2024-01-03,5|NA,2024-01-01,1|7,2024-01-01,|007,2024-01-04,3|NA,2024-01-03,2",
            new() { Group = "shop" });
        var grid = reading.Table.Schema.Grid;
        Assert.Equal(
            [("007", 3), ("NA", 1)], reading.Table.Groups.Select(group => (group.Id, grid.TimeAt(group.Start).Value.Local.Day)));
        Assert.Equal([1, Gap, 2], reading.Column("y", group: 1));
        Assert.Equal(5, reading.Report.Rows);
        Assert.Contains("Groups left out for having no target value: 7.", reading.Report.Notes);
    }

    [Fact]
    public void A_long_file_read_as_one_series_points_to_the_option() => Assert.Contains(
        "--group",
        Read("shop,date,y|a,2024-01-01,5|b,2024-01-01,1|a,2024-01-02,3|b,2024-01-02,2", new() { Layout = TableLayout.Wide }).Notes());

    [Theory]
    [InlineData("date,town,y|2024-01-01,a,5|2024-01-01,b,1|2024-01-02,a,3|2024-01-02,b,2", "a b")]
    [InlineData("date,branch,y|2024-01-01,7,5|2024-01-02,7,1|2024-01-01,9,3|2024-01-02,9,2", "7 9")]
    [InlineData("engine,cycle,y|a,1,5|a,2,1|a,3,4|b,1,3|b,2,2|b,3,8", "a b")]
    [InlineData("year,town,good,y|2023,a,x,5|2023,a,z,1|2023,b,x,7|2024,a,x,3|2024,a,z,2|2024,b,x,9", "a/x a/z b/x")]
    [InlineData("date,sold,paid|2024-01-01,1,5|2024-01-01,2,1|2024-01-02,3,3|2024-01-02,4,2", "")]
    public void Columns_that_repeat_the_time_axis_name_the_groups(string text, string ids) =>
        Assert.Equal(ids, string.Join(' ', Read(text).Table.Groups.Select(group => group.Id)));

    [Theory]
    [InlineData("zone,y|1,5|1,3|1,4", "zone:Ignored y:Target")]
    [InlineData("y|7|7|7", "y:Target")]
    [InlineData("a,b,c,d|0,1,0,1|0,0,1,1|0,1,1,0", "a:Target b:Target c:Target d:Target")]
    [InlineData("unique_id,ds,y,x|a,2024-01-01,5,1|a,2024-01-02,3,7", "unique_id:Group ds:Time y:Target x:Past")]
    [InlineData("item_id,timestamp,target,x|a,2024-01-01,5,1|a,2024-01-02,3,7", "item_id:Group timestamp:Time target:Target x:Past")]
    public void Constants_and_customary_names_decide_the_targets(string text, string roles) => Assert.Equal(roles, Read(text).Roles());

    [Fact]
    public void A_name_with_a_comma_is_found_though_the_list_was_cut_there() =>
        Assert.Equal("load, MW:Target b:Target c:Past", Read("load, MW;b;c|5;7;1|3;6;9", new() { Targets = ["load", "MW", "b"] }).Roles());

    [Theory]
    [InlineData(null, "date:Time y:Target promo:Known")]
    [InlineData(3, "date:Time y:Target promo:Known")]
    [InlineData(4, "date:Time y:Target promo:Target")]
    public void Covariates_that_run_past_the_targets_are_known_ahead(int? horizon, string roles) => Assert.Equal(
        roles,
        Read("date,y,promo|" + Lines(20, row => $"2024-01-{row + 1:00},{(row < 17 ? row % 5 : null)},{row % 3}"),
            new() { Horizon = horizon })
            .Roles());

    [Fact]
    public void Trailing_rows_without_targets_stay_only_for_known_covariates()
    {
        const string Longer = Shop + "|2024-01-04,,6,fog|2024-01-05,,,fog";
        Assert.Equal([2, 4, 3], Read(Longer, new() { Targets = ["sales"], Ignore = ["sky"] }).Column("price"));

        var reading = Read(Longer, new() { Known = ["price"], Horizon = 3 });
        Assert.Equal([2, 4, 3, 6], reading.Column("price"));
        Assert.Equal(["sun", "rain", "sun", null], reading.Labels("sky"));
        Assert.Equal((3, "2024-01-03T00:00:00"), (reading.Report.Rows, reading.Report.End.ToString()));
    }

    [Fact]
    public void A_future_file_makes_its_columns_known_and_changes_no_history()
    {
        var reading = Read(Shop, future: "sky,date,price,sales|sun,2024-01-03,99,|fog,2024-01-04,6,|sun,2024-01-05,7,");
        Assert.Equal("date:Time sales:Target price:Known sky:Known", reading.Roles());
        Assert.Equal([5, 3, 4, Gap, Gap], reading.Column("sales"));
        Assert.Equal([2, 4, 3, 6, 7], reading.Column("price"));
        Assert.Equal(["sun", "rain", "sun", "fog", "sun"], reading.Labels("sky"));
    }

    [Fact]
    public void Without_times_the_future_follows_the_last_row() =>
        Assert.Equal([2, 4, 9], Read("y,x|5,2|3,4", future: "x|9").Column("x"));

    [Theory]
    [InlineData("date,price|2024-01-09,6", "which ends at 2024-01-03T00:00:00")]
    [InlineData("date,price|2024-01-02,6", "which ends at 2024-01-03T00:00:00")]
    [InlineData("date,price|2024-01-09,6", "expected are 2024-01-04T00:00:00, 2024-01-05T00:00:00")]
    [InlineData("date,price|2024-01-04 12:00,6", "expected are 2024-01-04T00:00:00, 2024-01-05T00:00:00")]
    [InlineData("date,prize|2024-01-04,6", "There is no column 'prize'")]
    [InlineData("date|2024-01-04", "--known")]
    [InlineData("date,sales,price|2024-01-04,1,6", "--target")]
    public void A_future_file_that_does_not_fit_is_refused(string future, string cause) =>
        Assert.Contains(cause, Refusal(Shop, future: future));

    [Fact]
    public void A_future_file_must_cover_every_group() => Assert.Contains(
        "no rows for group 'b'", Refusal("unique_id,y,x|a,5,2|a,3,4|b,1,1", future: "unique_id,x|a,9"));
}
