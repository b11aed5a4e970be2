using Almanac.Grains.Storage;
using Almanac.Grains.Trials;
using Dapper;

namespace Almanac.Silo.Storage;

internal sealed class TrialStore(Database database) : ITrialStore
{
    private const string ByRank = "state <> 'done', loss, search, number";

    public Task<TrialRecord?> Read(long search, int number) =>
        database.ReadRecord<TrialRecord>("select body from trials where search = @search and number = @number", new { search, number });

    public Task Write(TrialRecord trial) => database.Write(Durability.Repeatable, connection => connection.WriteFenced(
        """
        insert into trials (search, number, revision, model, state, loss, test_loss, epochs, seconds, checkpoint, weights, body)
        values (@Search, @Number, @Revision, @Model, @state, @Loss, @TestLoss, @epochs, @Seconds, @Checkpoint, @Weights, @body)
        on conflict (search, number) do update
        set revision = @Revision, state = @state, loss = @Loss, test_loss = @TestLoss, epochs = @epochs, seconds = @Seconds,
            checkpoint = @Checkpoint, weights = @Weights, body = @body
        where trials.revision = @Revision - 1
        """,
        new
        {
            trial.Search,
            trial.Number,
            trial.Revision,
            trial.Model,
            state = trial.State.ToString().ToLowerInvariant(),
            trial.Rank.Loss,
            trial.Scores?.TestLoss,
            epochs = trial.Scores?.Epochs ?? trial.Progress.Epochs,
            trial.Progress.Seconds,
            trial.Checkpoint,
            trial.Weights,
            body = Records.Body(trial),
        }));

    // One statement, so that a trial which ends meanwhile is not seen both as open and as ended.
    public async Task<TrialTally> Tally(long search)
    {
        var rows =
            await database.Read(async connection => (await connection.QueryAsync<(string State, string Model, long Count, string? Body)>(
            """
            select state, model, count(*), cast(null as text)
            from trials where search = @search and number >= 0 group by state, model
            union all
            select state, model, 0, body
            from trials where search = @search and (state in ('waiting', 'running', 'paused') or weights is not null or number < 0)
            """,
            new { search })).ToList());
        var counts = rows.FindAll(row => row.Body is null);
        return new TrialTally(
            counts.AggregateBy(row => row.Model, 0, (sum, row) => sum + (int)row.Count).ToDictionary(),
            counts.AggregateBy(row => Enum.Parse<TrialState>(row.State, true), 0, (sum, row) => sum + (int)row.Count).ToDictionary(),
            [.. rows.Select(row => row.Body).OfType<string>().Select(Records.Parse<TrialRecord>)]);
    }

    public Task<TrialRecord[]> ReadAll(long search) =>
        database.ReadRecords<TrialRecord>("select body from trials where search = @search and number >= 0", new { search });

    public Task<TrialRecord[]> Ranked(TrialScope scope, int offset, int limit, IReadOnlyList<string>? models = null)
    {
        var parameters = Parameters(scope);
        parameters.AddDynamicParams(new { offset, limit });
        var among = models is null ? "" : $"and model in ({string.Join(", ", models.Select(Bind))})";
        return Page($"{Ended(scope)} {among}", ByRank, parameters);

        string Bind(string model, int index)
        {
            parameters.Add($"model{index}", model);
            return $"@model{index}";
        }
    }

    public Task<TrialRecord[]> Sorted(TrialScope scope, LeaderboardOrder order, bool descending, int offset, int limit)
    {
        string[] keys = order switch
        {
            LeaderboardOrder.Test => ["test_loss"],
            LeaderboardOrder.Model => ["model"],
            LeaderboardOrder.Epochs => ["epochs"],
            LeaderboardOrder.Seconds => ["seconds"],
            LeaderboardOrder.Number => ["search", "number"],
            _ => ["nullif(loss, @unscored)"],
        };
        var byKeys = string.Join(", ", keys.Select(key => $"{key} {(descending ? "desc" : "asc")} nulls last"));
        var parameters = Parameters(scope);
        parameters.AddDynamicParams(new { offset, limit, unscored = double.MaxValue });
        return Page(Ended(scope), $"{byKeys}, {ByRank}", parameters);
    }

    public Task<int> CountEnded(TrialScope scope) =>
        database.Read(connection => connection.ExecuteScalarAsync<int>($"select count(*) {Ended(scope)}", Parameters(scope)));

    private static DynamicParameters Parameters(TrialScope scope) =>
        new(new { scope.Search.Number, scope.Search.Dataset, scope.Search.Contest });

    private static string Ended(TrialScope scope) =>
        "from trials where state not in ('waiting', 'running', 'paused') and number >= 0 and " + (scope.WholeContest
            ? "search in (select number from searches where dataset = @Dataset and contest = @Contest)"
            : "search = @Number");

    // The page is chosen first, so that the bodies of all other rows stay out of the sort.
    private Task<TrialRecord[]> Page(string rows, string order, DynamicParameters parameters) => database.ReadRecords<TrialRecord>(
        $"""
        select body
        from (select search, number {rows} order by {order} limit @limit offset @offset) as page join trials using (search, number)
        order by {order}
        """,
        parameters);
}
