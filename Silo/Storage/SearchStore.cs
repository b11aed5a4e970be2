using Almanac.Grains.Searches;
using Almanac.Grains.Storage;
using Dapper;

namespace Almanac.Silo.Storage;

internal sealed class SearchStore(Database database) : ISearchStore
{
    public Task<long> Create(SearchRecord search) => database.Write(Durability.Promised, connection => connection.QuerySingleAsync<long>(
        """
        insert into searches (revision, dataset, request, contest, fingerprint, challenger, snapshot, served, body)
        values (0, @Dataset, @RequestId, @Contest, @Fingerprint, @Challenger, @snapshot, @Served, @body) returning number
        """,
        new
        {
            search.Dataset,
            search.Settings.RequestId,
            search.Contest,
            search.Fingerprint,
            search.Challenger,
            snapshot = HeldSnapshot(search),
            search.Outcome?.Served,
            body = Records.Body(search),
        }));

    public async Task<SearchRecord?> Read(long number) =>
        await database.ReadRecord<SearchRecord>("select body from searches where number = @number", new { number }) is { } search
            ? search with { Number = number }
            : null;

    public Task Write(SearchRecord search) => database.Write(
        search.State == SearchState.Running ? Durability.Repeatable : Durability.Promised,
        connection => connection.WriteFenced(
            """
            update searches set revision = @Revision, snapshot = @snapshot, served = @Served, body = @body
            where number = @Number and revision = @Revision - 1
            """,
            new
            {
                search.Number,
                search.Revision,
                snapshot = HeldSnapshot(search),
                search.Outcome?.Served,
                body = Records.Body(search),
            }));

    public Task<long?> FindRequest(string dataset, string requestId) =>
        Find("select number from searches where dataset = @dataset and request = @requestId", new { dataset, requestId });

    public Task<long?> FindUnfinished(string dataset, string fingerprint) => Find(
        "select max(number) from searches where dataset = @dataset and fingerprint = @fingerprint and snapshot is not null",
        new { dataset, fingerprint });

    public Task<long?> FindNewest(string dataset) =>
        Find("select max(number) from searches where dataset = @dataset and challenger is null", new { dataset });

    public Task Delete(long number) => database.Write(Durability.Promised, connection =>
        connection.ExecuteAsync("delete from searches where number = @number", new { number }, commandTimeout: Database.BulkSeconds));

    public Task<long[]> ListUnfinished() => List("select number from searches where snapshot is not null", null);

    public Task<long[]> ListDefences(long challenger, bool unfinishedOnly) => List(
        $"select number from searches where challenger = @challenger {(unfinishedOnly ? "and snapshot is not null" : "")}",
            new { challenger });

    public Task<long[]> ListNewest(string? dataset, int offset, int limit) => List(
        $"""
        select number from searches {(dataset is null ? "" : "where dataset = @dataset")}
        order by number desc limit @limit offset @offset
        """,
        new { dataset, offset, limit });

    private static string? HeldSnapshot(SearchRecord search) => search.State == SearchState.Running ? search.Snapshot : null;

    private Task<long?> Find(string sql, object parameters) =>
        database.Read(connection => connection.ExecuteScalarAsync<long?>(sql, parameters));

    private Task<long[]> List(string sql, object? parameters) =>
        database.Read(async connection => (await connection.QueryAsync<long>(sql, parameters)).ToArray());
}
