using Almanac.Grains;
using Almanac.Silo.Storage;
using Dapper;

namespace Almanac.Product.Tests.Storage;

public sealed class SqliteFileTests : IAsyncLifetime
{
    private readonly ScratchFolder folder = new();
    private SqliteDatabase database;

    private string Store => folder.File("almanac.db");

    private BlobStore Blobs => new(database, TimeProvider.System);

    public async ValueTask InitializeAsync() => await Migrator.Migrate(database = new(Store));

    public async ValueTask DisposeAsync()
    {
        await database.DisposeAsync();
        folder.Dispose();
    }

    [Theory]
    [InlineData("closed")]
    [InlineData("restored")]
    [InlineData("killed")]
    public async Task A_newer_store_is_refused_without_a_byte_changing(string how)
    {
        var copy = folder.File("copy.db");
        await Execute("insert into migrations (number) values (999)");
        if (how == "restored")
        {
            await database.Read(connection => connection.ExecuteAsync("vacuum into @copy", new { copy }));
        }
        else if (how == "killed")
        {
            File.Copy(Store, copy);
            File.Copy($"{Store}-wal", $"{copy}-wal");
        }
        else
        {
            await database.DisposeAsync();
            File.Copy(Store, copy);
        }

        var before = Hashes();
        await using (var newer = new SqliteDatabase(copy))
        {
            var error = await Assert.ThrowsAsync<AlmanacException>(() => Migrator.Migrate(newer));
            Assert.Contains("version 999", error.Message, StringComparison.Ordinal);
        }

        Assert.Equal(before, Hashes());

        string[] Hashes() =>
            [.. new[] { copy, $"{copy}-wal" }.Select(file => ContentHash.Of(File.Exists(file) ? File.ReadAllBytes(file) : []))];
    }

    [Fact]
    public async Task The_file_shrinks_when_blobs_are_collected()
    {
        await Blobs.Put(new byte[9_000_000]);
        Assert.InRange(new FileInfo(Store).Length, 9_000_000, 10_000_000);

        await Blobs.Collect(DateTimeOffset.MaxValue);

        Assert.InRange(new FileInfo(Store).Length, 1, 500_000);
    }

    [Fact]
    public async Task A_migration_may_rebuild_a_table_but_not_orphan_its_children()
    {
        var hash = await Blobs.Put(new byte[] { 7 });

        await Migrate(
            """
            create table rebuilt (hash text primary key, size integer, file text, held_until integer);
            insert into rebuilt select hash, size, file, held_until from blobs;
            drop table blobs;
            alter table rebuilt rename to blobs
            """);
        await Assert.ThrowsAsync<AlmanacException>(() => Migrate("delete from blobs"));

        Assert.Equal(new byte[] { 7 }, await Blobs.Get(hash));
        await Assert.ThrowsAsync<UnavailableException>(() => Execute("insert into blob_parts values ('none', 0, x'00')"));

        Task<int> Migrate(string script) => database.ChangeSchema(async connection =>
        {
            await connection.ExecuteAsync(script);
            return 1;
        });
    }

    private Task<int> Execute(string sql) => database.Write(Durability.Promised, connection => connection.ExecuteAsync(sql));
}
