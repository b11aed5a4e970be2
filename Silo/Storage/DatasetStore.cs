using System.Data.Common;
using Almanac.Grains.Datasets;
using Almanac.Grains.Storage;
using Almanac.Series.Tables;
using Dapper;

namespace Almanac.Silo.Storage;

/// <summary>A group's rows are the blocks that uploads and appends wrote, laid over each other in order of version.</summary>
internal sealed class DatasetStore(Database database, TimeProvider clock) : IDatasetStore
{
    private const int BlockValues = 1 << 19, VersionsMerged = 128;

    private static readonly TimeSpan RequestsRemembered = TimeSpan.FromDays(1);

    public Task<DatasetRecord?> Read(string name) =>
        database.ReadRecord<DatasetRecord>("select body from datasets where name = @name", new { name });

    public async Task<DatasetRecord[]> List() =>
        [.. (await database.ReadRecords<DatasetRecord>("select body from datasets")).OrderBy(d => d.Name, StringComparer.Ordinal)];

    public Task Write(DatasetRecord dataset, IReadOnlyList<GroupChange> changes, AppendRequest? request) =>
        database.Write(Durability.Promised, async connection =>
        {
            await connection.WriteFenced(
                """
                insert into datasets (name, revision, snapshot, body) values (@Name, @Revision, @Snapshot, @body)
                on conflict (name) do update set revision = @Revision, snapshot = @Snapshot, body = @body
                where datasets.revision = @Revision - 1
                """,
                new { dataset.Name, dataset.Revision, dataset.Snapshot, body = Records.Body(dataset) });
            if (changes.Count > 0 && dataset.Version == dataset.UploadVersion)
            {
                await connection.ExecuteAsync(
                    """
                    delete from row_blocks where dataset = @Name;
                    delete from series_groups where dataset = @Name;
                    delete from appends where dataset = @Name;
                    delete from served_forecasts where dataset = @Name
                    """,
                    new { dataset.Name },
                    commandTimeout: Database.BulkSeconds);
            }

            await WriteRows(connection, dataset, changes);
            if (changes.Count > 0 && dataset.Version % VersionsMerged == 0)
            {
                await Merge(connection, dataset, last: dataset.Version - IDatasetStore.VersionsKeptApart - 1);
            }

            return request is null ? 0 : await connection.ExecuteAsync(
                "insert into appends (dataset, request, content, held_until) values (@Name, @Id, @Content, @until)",
                new { dataset.Name, request.Id, request.Content, until = (clock.GetUtcNow() + RequestsRemembered).ToUnixTimeSeconds() });
        });

    public Task Delete(string name) => database.Write(Durability.Promised, connection =>
        connection.ExecuteAsync("delete from datasets where name = @name", new { name }, commandTimeout: Database.BulkSeconds));

    public Task<AppendRequest?> FindAppend(string name, string requestId) => database.Read(connection =>
        connection.QuerySingleOrDefaultAsync<AppendRequest>(
            "select request as id, content from appends where dataset = @name and request = @requestId", new { name, requestId }));

    public Task<GroupExtent[]> ReadExtents(string name) =>
        database.ReadRecords<GroupExtent>("select body from series_groups where dataset = @name order by position", new { name });

    public Task<List<SeriesGroup>> ReadBlocks(DatasetRecord dataset, int? position, long afterVersion) => database.Read(
        connection => connection.QueryUnbufferedAsync<byte[]>(
            """
            select content from row_blocks
            where dataset = @Name and position between @first and @last and version > @afterVersion and version <= @Version
            order by position, version, part
            """,
            new { dataset.Name, first = position ?? 0, last = position ?? int.MaxValue, afterVersion, dataset.Version })
            .Select(TableFormat.ReadGroup).ToListAsync().AsTask());

    public Task<int> ForgetOldRequests() => database.Write(Durability.Repeatable, connection =>
        connection.ExecuteAsync("delete from appends where held_until < @now", new { now = clock.GetUtcNow().ToUnixTimeSeconds() }));

    private static async Task WriteRows(DbConnection connection, DatasetRecord dataset, IReadOnlyList<GroupChange> changes)
    {
        await connection.ExecuteAsync(
            """
            insert into series_groups (dataset, position, body) values (@Name, @Position, @body)
            on conflict (dataset, position) do update set body = @body
            """,
            changes.Select(change => new { dataset.Name, change.Extent.Position, body = Records.Body(change.Extent) }));

        await WriteBlocks(connection, dataset, dataset.Version, changes.Select(change => (change.Extent.Position, change.Rows)));
    }

    /// <summary>Joins the small blocks of a run of versions, or a stream of appends would make every whole read slow.</summary>
    private static async Task Merge(DbConnection connection, DatasetRecord dataset, long last)
    {
        const string Run = "from row_blocks where dataset = @Name and position = @position and version between @first and @last";
        var first = Math.Max(dataset.UploadVersion + 1, last - VersionsMerged + 1);
        var positions = await connection.QueryAsync<int>(
            """
            select position from row_blocks where dataset = @Name and version between @first and @last
            group by position having count(*) > 1 and sum(length(content)) < @bytes
            """,
            new { dataset.Name, first, last, bytes = BlockValues * sizeof(double) });
        foreach (var position in positions)
        {
            var run = new { dataset.Name, position, first, last };
            var blocks = await connection.QueryAsync<byte[]>($"select content {Run} order by version, part", run);
            await connection.ExecuteAsync($"delete {Run}", run);
            await WriteBlocks(connection, dataset, first, [(position, SeriesGroup.Overlay([.. blocks.Select(TableFormat.ReadGroup)]))]);
        }
    }

    private static Task<int> WriteBlocks(
        DbConnection connection, DatasetRecord dataset, long version, IEnumerable<(int Position, SeriesGroup Rows)> groups)
    {
        var rows = Math.Max(1, BlockValues / dataset.Schema.Columns.Count);
        return connection.ExecuteAsync(
            "insert into row_blocks (dataset, position, version, part, content) values (@Name, @Position, @version, @part, @content)",
            from own in groups
            from part in Enumerable.Range(0, (own.Rows.Length + rows - 1) / rows)
            let content = TableFormat.Pack(own.Rows.Slice(part * rows, Math.Min(rows, own.Rows.Length - part * rows)))
            select new { dataset.Name, own.Position, version, part, content });
    }
}
