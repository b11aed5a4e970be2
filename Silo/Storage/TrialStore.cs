using Almanac.Grains.Storage;
using Almanac.Grains.Trials;
using Dapper;

namespace Almanac.Silo.Storage;

internal sealed class TrialStore(Database database) : ITrialStore
{
    public Task<TrialRecord?> Read(long search, int number) =>
        database.ReadRecord<TrialRecord>("select body from trials where search = @search and number = @number", new { search, number });

    public Task Write(TrialRecord trial) => database.Write(Durability.Repeatable, connection => connection.WriteFenced(
        """
        insert into trials (search, number, revision, model, state, loss, checkpoint, weights, body)
        values (@Search, @Number, @Revision, @Model, @state, @Loss, @Checkpoint, @Weights, @body)
        on conflict (search, number) do update
        set revision = @Revision, state = @state, loss = @Loss, checkpoint = @Checkpoint, weights = @Weights, body = @body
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
            trial.Checkpoint,
            trial.Weights,
            body = Records.Body(trial),
        }));

    // One statement, so that a trial which ends meanwhile is not seen both as open and as ended.
    public async Task<TrialTally> Tally(long search, int firstNetwork)
    {
        var rows =
            await database.Read(async connection => (await connection.QueryAsync<(string State, long Count, long Networks, string? Body)>(
            """
            select state, count(*), count(case when number >= @firstNetwork then 1 end), cast(null as text)
            from trials where search = @search group by state
            union all
            select state, 0, 0, body
            from trials where search = @search and (state in ('waiting', 'running') or weights is not null)
            """,
            new { search, firstNetwork })).ToList());
        var networks = (int)rows.Sum(row => row.Networks);
        return new TrialTally(
            (int)rows.Sum(row => row.Count) - networks,
            networks,
            rows.Where(row => row.Body is null)
                .ToDictionary(row => Enum.Parse<TrialState>(row.State, ignoreCase: true), row => (int)row.Count),
            [.. rows.Select(row => row.Body).OfType<string>().Select(Records.Parse<TrialRecord>)]);
    }

    public Task<TrialRecord[]> Ranked(TrialScope scope, int offset, int limit, IReadOnlyList<string>? models = null)
    {
        var parameters = Parameters(scope);
        parameters.AddDynamicParams(new { offset, limit });
        var among = models is null ? "" : $"and model in ({string.Join(", ", models.Select(Bind))})";
        return database.ReadRecords<TrialRecord>(
            $"select body {Ended(scope)} {among} order by state <> 'done', loss, search, number limit @limit offset @offset", parameters);

        string Bind(string model, int index)
        {
            parameters.Add($"model{index}", model);
            return $"@model{index}";
        }
    }

    public Task<int> CountEnded(TrialScope scope) =>
        database.Read(connection => connection.ExecuteScalarAsync<int>($"select count(*) {Ended(scope)}", Parameters(scope)));

    private static DynamicParameters Parameters(TrialScope scope) =>
        new(new { scope.Search.Number, scope.Search.Dataset, scope.Search.Contest });

    private static string Ended(TrialScope scope) => "from trials where state not in ('waiting', 'running') and " + (scope.WholeContest
        ? "search in (select number from searches where dataset = @Dataset and contest = @Contest)"
        : "search = @Number");
}
