using System.Data.Common;
using Dapper;
using Microsoft.Data.Sqlite;

namespace Almanac.Silo.Storage;

/// <summary>SQLite with a write-ahead log: readers run beside the one writer, and writers queue here rather than spin there.</summary>
internal sealed class SqliteDatabase(string path) : Database
{
    private const int Busy = 5, Locked = 6, ForeignKeyBroken = 787;

    private readonly string connectionString = new SqliteConnectionStringBuilder { DataSource = path, ForeignKeys = true }.ToString();
    private readonly SemaphoreSlim turn = new(1);
    private SqliteConnection? writer;
    private Durability? writerDurability;

    public override string Dialect => "Sqlite";

    public override async ValueTask DisposeAsync()
    {
        await turn.WaitAsync();
        writer?.Dispose();
        (writer, writerDurability) = (null, null);
        using var pooled = new SqliteConnection(connectionString);
        SqliteConnection.ClearPool(pooled);
        turn.Release();
    }

    // SQLite's asynchronous calls block, so they are moved off the grain's turn.
    protected override Task<T> RunQuery<T>(Func<DbConnection, Task<T>> query) => Task.Run(async () =>
    {
        using var connection = Open();
        return await query(connection);
    });

    protected override Task<T> RunTransaction<T>(Durability durability, Func<DbConnection, Task<T>> change) => Task.Run(async () =>
    {
        await turn.WaitAsync();
        try
        {
            writer ??= Open();
            if (writerDurability != durability)
            {
                writer.Execute(
                    $"pragma journal_mode = wal; pragma synchronous = {(durability == Durability.Promised ? "full" : "normal")}");
                writerDurability = durability;
            }

            using var transaction = writer.BeginTransaction();
            var result = await change(writer);
            transaction.Commit();
            return result;
        }
        finally
        {
            turn.Release();
        }
    });

    // A broken foreign key means that a blob was collected just before it was named; the caller puts it again.
    protected override bool IsPassing(DbException error) =>
        error is SqliteException { SqliteErrorCode: Busy or Locked } or SqliteException { SqliteExtendedErrorCode: ForeignKeyBroken };

    private SqliteConnection Open()
    {
        var connection = new SqliteConnection(connectionString);
        connection.Open();
        return connection;
    }
}
