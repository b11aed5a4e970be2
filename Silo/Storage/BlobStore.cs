using System.Data.Common;
using Almanac.Grains;
using Almanac.Grains.Storage;
using Dapper;

namespace Almanac.Silo.Storage;

/// <param name="folder">Takes the content of new blobs in place of the database, which still lists them.</param>
internal sealed class BlobStore(Database database, TimeProvider clock, BlobFolder? folder = null) : IBlobStore
{
    private const int PartBytes = 4 << 20, CollectedAtOnce = 100;

    private static readonly TimeSpan DefaultHold = TimeSpan.FromMinutes(1);

    public async Task<string> Put(ReadOnlyMemory<byte> content, TimeSpan? hold = null)
    {
        var hash = await Task.Run(() => ContentHash.Of(content.Span));
        var offered = folder is null ? null : BlobFolder.NewName(hash);

        // Ahead of the transaction, which PostgreSQL would end if a slow volume kept it idle.
        if (folder is not null && await database.Read(connection => Find(connection, hash)) is null)
        {
            await folder.Write(offered!, content);
        }

        var kept = await database.Write(Durability.Repeatable, async connection =>
        {
            var until = (clock.GetUtcNow() + (hold ?? DefaultHold)).ToUnixTimeSeconds();
            var file = await connection.QuerySingleAsync<string?>(
                """
                insert into blobs (hash, size, file, held_until) values (@hash, @size, @offered, @until)
                on conflict (hash) do update set held_until = case when blobs.held_until > @until then blobs.held_until else @until end
                returning file
                """,
                new { hash, size = (long)content.Length, offered, until });
            await (folder is null || file is null ? WriteParts(connection, hash, content) : folder.Write(file, content));
            return file;
        });
        if (offered is not null && offered != kept)
        {
            folder!.Delete(offered);
        }

        return hash;
    }

    public Task<byte[]> Get(params IReadOnlyList<string> hashes) => database.Read(async connection =>
    {
        List<Blob> blobs = [];
        foreach (var hash in hashes)
        {
            blobs.Add(await Find(connection, hash) ?? throw new UnavailableException("A blob was collected before it could be read."));
        }

        var content = new byte[blobs.Sum(blob => blob.Size)];
        using var filling = new MemoryStream(content);
        foreach (var (hash, blob) in hashes.Zip(blobs))
        {
            if (blob.File is not null && folder is not null && await folder.TryCopy(blob.File, filling))
            {
                continue;
            }

            const string Sql = "select content from blob_parts where hash = @hash order by part";
            await foreach (var part in connection.QueryUnbufferedAsync<byte[]>(Sql, new { hash }))
            {
                filling.Write(part);
            }
        }

        return filling.Position == content.Length ? content : throw new AlmanacException(
            folder is null && blobs.Exists(blob => blob.File is not null)
                ? "A blob is in a blob folder, and this silo has none. Run 'almanac serve' with the same Almanac:BlobFolder as before."
                : "A blob's content is missing. Does every silo have the same Almanac:BlobFolder?");
    });

    /// <summary>Deletes the blobs that no record names and whose hold ended before a time. Returns how many.</summary>
    public async Task<int> Collect(DateTimeOffset before)
    {
        var count = 0;
        List<string?> files;
        do
        {
            files = await DeleteSome(before);
            files.OfType<string>().ToList().ForEach(file => folder!.Delete(file));
            count += files.Count;
        }
        while (files.Count == CollectedAtOnce);

        await database.Shrink();
        return count;
    }

    private static async Task<Blob?> Find(DbConnection connection, string hash) =>
        (await connection.QueryAsync<(long Size, string? File)>("select size, file from blobs where hash = @hash", new { hash }))
            .Select(row => new Blob(row.Size, row.File)).SingleOrDefault();

    private static async Task WriteParts(DbConnection connection, string hash, ReadOnlyMemory<byte> content)
    {
        var stored = await connection.ExecuteScalarAsync<long>("select count(*) from blob_parts where hash = @hash", new { hash });
        for (var part = (int)stored; (long)part * PartBytes < content.Length; part++)
        {
            var rest = content[(part * PartBytes)..];
            await connection.ExecuteAsync(
                "insert into blob_parts (hash, part, content) values (@hash, @part, @bytes)",
                new { hash, part, bytes = rest[..Math.Min(PartBytes, rest.Length)].ToArray() });
        }
    }

    // The hold is tested twice: after waiting for a put's row lock, PostgreSQL tests only the outer condition again.
    // With a folder the commit must be on disk before the files go, or a power cut would bring back rows without content.
    private Task<List<string?>> DeleteSome(DateTimeOffset before) => database.Write(
        folder is null ? Durability.Repeatable : Durability.Promised,
        async connection => (await connection.QueryAsync<string?>(
            $"""
            delete from blobs where held_until < @before and hash in (
              select hash from blobs unused where held_until < @before {(folder is null ? "and file is null" : "")}
                and not exists (select 1 from trials where checkpoint = unused.hash)
                and not exists (select 1 from trials where weights = unused.hash)
                and not exists (select 1 from searches where snapshot = unused.hash)
                and not exists (select 1 from searches where served = unused.hash)
                and not exists (select 1 from datasets where snapshot = unused.hash)
              limit @limit)
            returning file
            """,
            new { before = before.ToUnixTimeSeconds(), limit = CollectedAtOnce },
            commandTimeout: Database.BulkSeconds)).ToList());

    private sealed record Blob(long Size, string? File);
}
