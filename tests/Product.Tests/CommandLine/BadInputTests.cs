using Almanac.Silo.Storage;
using Dapper;

namespace Almanac.Product.Tests.CommandLine;

public class BadInputTests
{
    [Theory]
    [InlineData("forecast ok.csv --horizon 3 --target bb", "There is no column 'bb'. The nearest are 'b'")]
    [InlineData("forecast ok.csv --horizon 3 --models lstnet", "There is no model 'lstnet'. The nearest are 'lstnet-")]
    [InlineData("forecast ok.csv --horizon 3 --set hiden=3", "There is no parameter 'hiden'. The nearest are 'hidden'")]
    [InlineData("forecast ok.csv --horizon 3 --set window=many", "--set window has 'many'")]
    [InlineData("forecast ok.csv --horizon 3 --models ar --set window=5000", "needs")]
    [InlineData("forecast ok.csv --horizon 3 --known b", "needs 3 (2024-01-26T00:00:00 to 2024-01-26T02:00:00), has 0")]
    [InlineData("forecast ok.csv --horizon 500", "needs 1501, has 600")]
    [InlineData("forecast ok.csv --horizon 0", "--horizon is '0'; it must be a whole number, 1 or more")]
    [InlineData("forecast ok.csv --horizn 3", "There is no forecast option '--horizn'. The nearest are '--horizon'")]
    [InlineData("forecast ok.csv --horizon 3 --budget soon", "--budget is 'soon'")]
    [InlineData("forecast ok.csv --horizon 3 --levels 80,high", "--levels has 'high'")]
    [InlineData("forecast ok.csv --horizon 3 --levels 0.8", "a percentage from 1 to 99.9")]
    [InlineData("forecast ok.csv --horizon 3 --out nowhere/next.csv", "cannot be written")]
    [InlineData("forecast ok.csv --horizon 3 --out ok.csv", "also an input")]
    [InlineData("forecast ok.csv --horizon 3 --home ok.csv", "as the home folder")]
    [InlineData("forecast ok.csv --spec ok.csv", "not valid JSON")]
    [InlineData("forecast ok.csv --horizon 3 --slots 2000000000", "at most 1024")]
    [InlineData("forecast ok.csv --horizon 3 --device cuda", "CPU build")]
    [InlineData("datasets --gateway nowhere", "it must be HOST:PORT")]
    [InlineData("serve --Almanac:Roles training --slots 0", "--slots is '0'")]
    [InlineData("forecast ok.csv", "--horizon N")]
    [InlineData("forecast empty.csv --horizon 3", "empty")]
    [InlineData("upload absent.csv", "There is no file 'absent.csv'")]
    [InlineData("predict nothing", "There is no dataset 'nothing'")]
    [InlineData("cancel s-7", "There is no search 's-7'")]
    [InlineData("forcast", "There is no command 'forcast'. The nearest are 'forecast'")]
    public async Task It_gets_one_message_and_exit_code_2_and_stores_nothing(string line, string words)
    {
        using var shell = new Shell();
        shell.Write("ok.csv", Csv.Waves());
        shell.Write("empty.csv", "");

        var exit = await shell.Run(line);

        Assert.Contains(words, Assert.Single(exit.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries)), StringComparison.Ordinal);
        Assert.Equal((2, ""), (exit.Code, exit.Output));
        if (File.Exists(shell.Home.DatabaseFile))
        {
            await using var database = new SqliteDatabase(shell.Home.DatabaseFile);
            Assert.Equal(0, await database.Read(
                c => c.ExecuteScalarAsync<int>("select (select count(*) from datasets) + (select count(*) from blobs)")));
        }
    }

    [Fact]
    public async Task A_message_that_quotes_the_file_holds_no_control_characters()
    {
        using var shell = new Shell();
        shell.Write("coloured.csv", "date,\e[my\n2024-01-01,5\n2024-01-02,3\n");

        var exit = await shell.Run("inspect coloured.csv --target z");

        Assert.Contains("' [my'", exit.Errors, StringComparison.Ordinal);
    }
}
