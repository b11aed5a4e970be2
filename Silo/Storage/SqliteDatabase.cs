using System.Data.Common;
using Dapper;
using Microsoft.Data.Sqlite;

namespace Almanac.Silo.Storage;

/// <summary>SQLite with a write-ahead log: readers run beside the one writer, and writers queue here rather than spin there.</summary>
internal sealed class SqliteDatabase(string path) : Database
{
    private const int Busy = 5, Locked = 6, ForeignKeyBroken = 787;

    /// <summary>Fewer free pages than these, a megabyte, are not worth moving others for.</summary>
    private const int SparePages = 256;

    private const int LogBytesKept = 16 << 20;

    private readonly string connectionString = new SqliteConnectionStringBuilder { DataSource = path, ForeignKeys = true }.ToString();
    private readonly SemaphoreSlim turn = new(1);
    private SqliteConnection? writer;
    private Durability? writerDurability;

    public override string Dialect => "Sqlite";

    // A connection that may write moves the log into the file as it closes.
    public override int PeekVersion()
    {
        try
        {
            using var connection = new SqliteConnection(
                new SqliteConnectionStringBuilder { DataSource = path, Mode = SqliteOpenMode.ReadOnly, Pooling = false }.ToString());
            return File.Exists(path) ? connection.ExecuteScalar<int>(Migrator.VersionQuery) : 0;
        }
        catch (SqliteException)
        {
            // It has no tables yet, or a fault that the writer will mend or report.
            return 0;
        }
    }

    public override Task Shrink() => Translated(() => AsWriter(Durability.Repeatable, async connection =>
        await connection.ExecuteScalarAsync<long>("pragma freelist_count") < SparePages
            ? 0
            : await connection.ExecuteAsync("pragma incremental_vacuum; pragma wal_checkpoint(passive)")));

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

    protected override Task<T> RunTransaction<T>(Durability durability, Func<DbConnection, Task<T>> change) =>
        AsWriter(durability, async connection =>
        {
            using var transaction = connection.BeginTransaction();
            var result = await change(connection);
            transaction.Commit();
            return result;
        });

    // With foreign keys on, rebuilding a table would delete its children; and they can be switched only between transactions.
    protected override Task<int> RunSchemaChange(Func<DbConnection, Task<int>> change) => AsWriter(Durability.Promised, async connection =>
    {
        await connection.ExecuteAsync("pragma foreign_keys = off");
        try
        {
            using var transaction = connection.BeginTransaction();
            var scripts = await change(connection);
            if (scripts > 0 && await connection.ExecuteScalarAsync<string>("pragma foreign_key_check") is { } table)
            {
                throw new AlmanacException($"The store was not upgraded, since rows of '{table}' would name rows that are gone.");
            }

            transaction.Commit();
            return scripts;
        }
        finally
        {
            await connection.ExecuteAsync("pragma foreign_keys = on");
        }
    });

    // A broken foreign key means that a blob was collected just before it was named; the caller puts it again.
    protected override bool IsPassing(DbException error) =>
        error is SqliteException { SqliteErrorCode: Busy or Locked } or SqliteException { SqliteExtendedErrorCode: ForeignKeyBroken };

    private Task<T> AsWriter<T>(Durability durability, Func<SqliteConnection, Task<T>> work) => Task.Run(async () =>
    {
        await turn.WaitAsync();
        try
        {
            writer ??= Open();
            if (writerDurability is null)
            {
                // Vacuuming can be switched on only before the first page is written, which choosing the journal does.
                var vacuum = writer.ExecuteScalar<long>("pragma page_count") == 0 ? "pragma auto_vacuum = incremental;" : "";
                writer.Execute($"{vacuum} pragma journal_mode = wal; pragma journal_size_limit = {LogBytesKept}; pragma fullfsync = on");
            }

            if (writerDurability != durability)
            {
                writer.Execute($"pragma synchronous = {(durability == Durability.Promised ? "full" : "normal")}");
                writerDurability = durability;
            }

            return await work(writer);
        }
        finally
        {
            turn.Release();
        }
    });

    private SqliteConnection Open()
    {
        var connection = new SqliteConnection(connectionString);
        connection.Open();
        return connection;
    }
}
