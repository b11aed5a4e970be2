using Dapper;

namespace Almanac.Silo.Storage;

/// <summary>Brings a database up to date with the numbered scripts of its dialect, in one transaction.</summary>
internal static class Migrator
{
    /// <returns>How many scripts were run.</returns>
    public static Task<int> Migrate(Database database) => database.Write(Durability.Promised, async connection =>
    {
        var assembly = typeof(Migrator).Assembly;
        var scripts = assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(database.Dialect, StringComparison.Ordinal))
            .Order(StringComparer.Ordinal)
            .ToList();

        await database.LockSchema(connection);
        await connection.ExecuteAsync("create table if not exists migrations (number integer primary key)");
        var applied = await connection.ExecuteScalarAsync<int>("select coalesce(max(number), 0) from migrations");
        if (applied > scripts.Count)
        {
            throw new AlmanacException(
                $"The store is at version {applied}, and this Almanac knows versions up to {scripts.Count}. Upgrade Almanac.");
        }

        for (var number = applied + 1; number <= scripts.Count; number++)
        {
            using var script = new StreamReader(assembly.GetManifestResourceStream(scripts[number - 1])!);
            await connection.ExecuteAsync(await script.ReadToEndAsync());
            await connection.ExecuteAsync("insert into migrations (number) values (@number)", new { number });
        }

        return scripts.Count - applied;
    });
}
