using Almanac.Grains;
using Almanac.Grains.Storage;
using Dapper;

namespace Almanac.Silo.Storage;

/// <param name="folder">Takes the content of new blobs in place of the database, which still lists them.</param>
internal sealed class BlobStore(Database database, TimeProvider clock, BlobFolder? folder = null) : IBlobStore
{
    private const int PartBytes = 4 << 20;

    private static readonly TimeSpan DefaultHold = TimeSpan.FromMinutes(1);

    public async Task<string> Put(ReadOnlyMemory<byte> content, TimeSpan? hold = null)
    {
        var hash = await Task.Run(() => ContentHash.Of(content.Span));
        return await database.Write(Durability.Repeatable, async connection =>
        {
            await connection.ExecuteAsync(
                """
                insert into blobs (hash, size, held_until) values (@hash, @size, @until)
                on conflict (hash) do update set held_until = case when blobs.held_until > @until then blobs.held_until else @until end
                """,
                new { hash, size = (long)content.Length, until = (clock.GetUtcNow() + (hold ?? DefaultHold)).ToUnixTimeSeconds() });
            if (folder is not null)
            {
                await folder.Write(hash, content);
                return hash;
            }

            var stored = await connection.ExecuteScalarAsync<long>("select count(*) from blob_parts where hash = @hash", new { hash });
            for (var part = (int)stored; (long)part * PartBytes < content.Length; part++)
            {
                var rest = content[(part * PartBytes)..];
                await connection.ExecuteAsync(
                    "insert into blob_parts (hash, part, content) values (@hash, @part, @bytes)",
                    new { hash, part, bytes = rest[..Math.Min(PartBytes, rest.Length)].ToArray() });
            }

            return hash;
        });
    }

    public Task<byte[]> Get(params IReadOnlyList<string> hashes) => database.Read(async connection =>
    {
        var size = 0L;
        foreach (var hash in hashes)
        {
            size += await connection.ExecuteScalarAsync<long?>("select size from blobs where hash = @hash", new { hash })
                ?? throw Collected();
        }

        var content = new byte[size];
        using var filling = new MemoryStream(content);
        foreach (var hash in hashes)
        {
            if (folder is not null && await folder.TryCopy(hash, filling))
            {
                continue;
            }

            const string Sql = "select content from blob_parts where hash = @hash order by part";
            await foreach (var part in connection.QueryUnbufferedAsync<byte[]>(Sql, new { hash }))
            {
                filling.Write(part);
            }
        }

        return filling.Position == size
            ? content
            : throw new AlmanacException("A blob's content is missing. Does every silo have the same Almanac:BlobFolder?");
    });

    /// <summary>Deletes the blobs that no record names and whose hold ended before a time. Returns how many.</summary>
    public Task<int> Collect(DateTimeOffset before) => database.Write(Durability.Repeatable, async connection =>
    {
        var hashes = (await connection.QueryAsync<string>(
            """
            delete from blobs where held_until < @before
              and not exists (select 1 from trials where checkpoint = blobs.hash)
              and not exists (select 1 from trials where weights = blobs.hash)
              and not exists (select 1 from searches where snapshot = blobs.hash)
              and not exists (select 1 from searches where served = blobs.hash)
              and not exists (select 1 from datasets where snapshot = blobs.hash)
            returning hash
            """,
            new { before = before.ToUnixTimeSeconds() })).ToList();

        // Inside the transaction, whose row locks keep the same blobs from being put again meanwhile.
        hashes.ForEach(hash => folder?.Delete(hash));
        return hashes.Count;
    });

    private static UnavailableException Collected() => new("A blob was collected before it could be read.");
}
