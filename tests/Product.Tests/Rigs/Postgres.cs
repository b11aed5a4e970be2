using System.Diagnostics;
using Dapper;
using Npgsql;

namespace Almanac.Product.Tests.Rigs;

/// <summary>A private PostgreSQL on loopback, started when a test first asks for a database.</summary>
public sealed class Postgres : IAsyncDisposable
{
    public const string Password = "pw-7f3a9c1e";

    private static readonly string Programs =
        (Directory.Exists("/usr/lib/postgresql") ? Directory.GetDirectories("/usr/lib/postgresql") : [])
        .OrderDescending()
        .Select(version => Path.Combine(version, "bin"))
        .Concat(Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator))
        .FirstOrDefault(folder => File.Exists(Path.Combine(folder, "initdb")));

    private readonly ScratchFolder folder = new();
    private readonly int port = Ports.Next();
    private readonly Lazy<Task> started;
    private int databases;

    public Postgres() => started = new(Create);

    /// <summary>The connection string of a new, empty database. Skips the test where PostgreSQL is not installed.</summary>
    public async Task<string> NewDatabase()
    {
        Assert.SkipWhen(Programs is null, "PostgreSQL is not installed.");
        await started.Value;
        var name = $"test{Interlocked.Increment(ref databases)}";
        await Query<int>(ConnectionString("postgres"), $"create database {name}");
        return ConnectionString(name);
    }

    public static async Task<List<T>> Query<T>(string connectionString, string sql)
    {
        await using var connection = new NpgsqlConnection(connectionString);
        return [.. await connection.QueryAsync<T>(sql)];
    }

    /// <summary>A backup, as the manual has it made.</summary>
    public static Task Dump(string connectionString, string file) =>
        RunClient("pg_dump", connectionString, "--format", "custom", "--exclude-table-data", "silos", "--file", file);

    public static Task Restore(string connectionString, string file) =>
        RunClient("pg_restore", connectionString, "--no-owner", "--single-transaction", file);

    public Task Start() => Run(
        "pg_ctl", "start", "--wait", "--log", folder.File(
            "log"), "-o", $"-p {port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=''");

    /// <summary>With no checkpoint and no goodbye, as in a crash.</summary>
    public async Task Stop()
    {
        await Run("pg_ctl", "stop", "--wait", "--mode", "immediate");
        var own = Enumerable.Range(1, databases).Select(number => $"test{number}").Append("postgres");
        own.Select(name => new NpgsqlConnection(ConnectionString(name))).ToList().ForEach(NpgsqlConnection.ClearPool);
    }

    public async ValueTask DisposeAsync()
    {
        if (File.Exists(folder.File("data/postmaster.pid")))
        {
            await Stop();
        }

        folder.Dispose();
    }

    private static async Task RunClient(string program, string connectionString, params string[] arguments)
    {
        var to = new NpgsqlConnectionStringBuilder(connectionString);
        var url = $"postgresql://{to.Username}:{to.Password}@{to.Host}:{to.Port}/{to.Database}";
        using var process = new AlmanacProcess(new ProcessStartInfo(Path.Combine(Programs, program), ["--dbname", url, .. arguments]));
        (await process.Exit()).Succeeded();
    }

    private string ConnectionString(string database) =>
        $"Host=127.0.0.1;Port={port};Database={database};Username=almanac;Password={Password}";

    private async Task Create()
    {
        if (Environment.IsPrivilegedProcess)
        {
            using var chown = new AlmanacProcess(new ProcessStartInfo("chown", ["nobody", folder.Path]));
            (await chown.Exit()).Succeeded();
        }

        await Run(
            "initdb",
            "--no-sync",
            "--username=almanac",
            "--auth=scram-sha-256",
            "--encoding=UTF8",
            "--no-locale",
            "--pwfile",
            folder.Write("pw", Password));
        await Start();
    }

    // PostgreSQL refuses to run as root.
    private async Task Run(string program, params string[] arguments)
    {
        using var process = new AlmanacProcess(new ProcessStartInfo(Path.Combine(Programs, program), arguments)
        {
            UserName = Environment.IsPrivilegedProcess ? "nobody" : "",
            WorkingDirectory = folder.Path,
            Environment = { ["PGDATA"] = folder.File("data") },
        });
        (await process.Exit()).Succeeded();
    }
}
