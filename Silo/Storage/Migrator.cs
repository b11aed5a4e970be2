using Dapper;

namespace Almanac.Silo.Storage;

/// <summary>Brings a database up to date with the numbered scripts of its dialect, in one transaction.</summary>
internal static class Migrator
{
    public const string VersionQuery = "select coalesce(max(number), 0) from migrations";

    /// <returns>How many scripts were run.</returns>
    public static async Task<int> Migrate(Database database)
    {
        var scripts = Scripts(database);
        RefuseNewer(database.PeekVersion(), scripts.Count);
        return await database.ChangeSchema(async connection =>
        {
            await connection.ExecuteAsync("create table if not exists migrations (number integer primary key)");
            var applied = await connection.ExecuteScalarAsync<int>(VersionQuery);
            RefuseNewer(applied, scripts.Count);
            for (var number = applied + 1; number <= scripts.Count; number++)
            {
                using var script = new StreamReader(typeof(Migrator).Assembly.GetManifestResourceStream(scripts[number - 1])!);
                await connection.ExecuteAsync(await script.ReadToEndAsync(), commandTimeout: 0);
                await connection.ExecuteAsync("insert into migrations (number) values (@number)", new { number });
            }

            return scripts.Count - applied;
        });
    }

    /// <summary>Whether a newer Almanac has migrated the store since this one did.</summary>
    public static async Task<bool> IsOvertaken(Database database) =>
        await database.Read(connection => connection.ExecuteScalarAsync<int>(VersionQuery)) > Scripts(database).Count;

    private static List<string> Scripts(Database database) =>
    [
        .. typeof(Migrator).Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(database.Dialect, StringComparison.Ordinal))
            .Order(StringComparer.Ordinal),
    ];

    private static void RefuseNewer(int version, int known)
    {
        if (version > known)
        {
            throw new AlmanacException(
                $"The store is at version {version}, and this Almanac knows versions up to {known}. Upgrade Almanac.");
        }
    }
}
