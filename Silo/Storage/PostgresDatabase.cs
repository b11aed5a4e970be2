using System.Data.Common;
using System.Net.Sockets;
using Dapper;
using Npgsql;

namespace Almanac.Silo.Storage;

/// <summary>
/// PostgreSQL. Every commit is flushed, whatever its durability: silos outlive a crash of the server, and would go on from
/// writes that it had lost.
/// </summary>
internal sealed class PostgresDatabase : Database
{
    /// <summary>Npgsql's own default is the whole of a default server's connections, for each silo.</summary>
    private const int DefaultPoolSize = 10;

    /// <summary>Any number would do, so long as every silo uses the same.</summary>
    private const long SchemaLock = 0x616c6d616e6163;

    /// <summary>A silo that freezes, or vanishes in mid-statement, must not keep its row locks from those that take over.</summary>
    private const string SessionSettings = """
        set idle_in_transaction_session_timeout = '15s';
        set tcp_keepalives_idle = 10; set tcp_keepalives_interval = 3; set tcp_keepalives_count = 3
        """;

    private readonly NpgsqlDataSource source;
    private readonly bool hasStandbys;

    /// <exception cref="InputException">The connection string is malformed.</exception>
    public PostgresDatabase(string connectionString)
    {
        var settings = Parse(connectionString);
        ConnectionString = settings.ConnectionString;
        hasStandbys = ListsHosts(settings);
        settings.NoResetOnClose = true;
        source = new NpgsqlDataSourceBuilder(settings.ConnectionString)
            .UsePhysicalConnectionInitializer(
                connection => connection.Execute(SessionSettings), connection => connection.ExecuteAsync(SessionSettings))
            .Build();
    }

    /// <summary>For Orleans' membership, which has a pool of its own so that heartbeats never queue behind blobs.</summary>
    public string ConnectionString { get; }

    public override string Dialect => "Postgres";

    public override ValueTask DisposeAsync() => source.DisposeAsync();

    protected override Task<T> RunQuery<T>(Func<DbConnection, Task<T>> query) => Task.Run(async () =>
    {
        try
        {
            await using var connection = await source.OpenConnectionAsync();
            return await query(connection);
        }
        catch (SocketException error)
        {
            throw new NpgsqlException(error.Message, error);
        }
        catch (PostgresException error) when (error.SqlState == PostgresErrorCodes.ReadOnlySqlTransaction)
        {
            // The server was demoted, and the pool would go on handing out connections to it.
            source.Clear();
            throw;
        }
    });

    protected override Task<T> RunTransaction<T>(Durability durability, Func<DbConnection, Task<T>> change) => RunQuery(async connection =>
    {
        await using var transaction = await connection.BeginTransactionAsync();
        var result = await change(connection);
        await transaction.CommitAsync();
        return result;
    });

    protected override Task<int> RunSchemaChange(Func<DbConnection, Task<int>> change) =>
        RunTransaction(Durability.Promised, async connection =>
        {
            await connection.ExecuteAsync("select pg_advisory_xact_lock(@key)", new { key = SchemaLock }, commandTimeout: 0);
            return await change(connection);
        });

    protected override bool IsPassing(DbException error) => error.SqlState switch
    {
        // Npgsql calls it transient, but it lasts until someone is told.
        PostgresErrorCodes.DiskFull => false,

        // Races that a second try sees through: a blob just collected, or a request just recorded.
        PostgresErrorCodes.ForeignKeyViolation or PostgresErrorCodes.UniqueViolation => true,
        PostgresErrorCodes.AdminShutdown or PostgresErrorCodes.CrashShutdown or PostgresErrorCodes.ReadOnlySqlTransaction => true,

        // The session was ended for idling in its transaction.
        "25P03" => true,

        // None of the hosts is the primary just now.
        null when hasStandbys && error.InnerException is null or AggregateException => true,
        _ => error.IsTransient,
    };

    private static bool ListsHosts(NpgsqlConnectionStringBuilder settings) =>
        settings.Host?.Contains(',', StringComparison.Ordinal) == true;

    private static NpgsqlConnectionStringBuilder Parse(string connectionString)
    {
        try
        {
            var settings = new NpgsqlConnectionStringBuilder(connectionString);
            var given = new DbConnectionStringBuilder { ConnectionString = settings.ConnectionString };
            settings.MaxPoolSize = given.ContainsKey("Maximum Pool Size") ? settings.MaxPoolSize : DefaultPoolSize;
            settings.GssEncryptionMode = given.ContainsKey("GSS Encryption Mode") ? settings.GssEncryptionMode : GssEncryptionMode.Disable;
            settings.TargetSessionAttributes ??= ListsHosts(settings) ? "primary" : null;
            return string.IsNullOrEmpty(settings.Host) ? throw new FormatException() : settings;
        }
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException)
        {
            // The parser's own message would quote the string, password and all.
            throw new InputException("ConnectionStrings:Almanac must look like Host=db;Database=almanac;Username=almanac;Password=...");
        }
    }
}
