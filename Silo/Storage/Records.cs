using System.Data.Common;
using System.Text.Json;
using Almanac.Series;
using Dapper;

namespace Almanac.Silo.Storage;

/// <summary>Records as rows: a JSON body that carries its format version, behind a revision that fences stale writers.</summary>
internal static class Records
{
    private const int Format = 1;

    public static string Body<T>(T record) => $$"""{"format":{{Format}},"record":{{AlmanacJson.Write(record)}}}""";

    public static T Parse<T>(string body)
    {
        try
        {
            using var document = JsonDocument.Parse(body);
            var format = document.RootElement.GetProperty("format").GetInt32();
            return format <= Format
                ? document.RootElement.GetProperty("record").Deserialize<T>(AlmanacJson.Options)!
                : throw new AlmanacException($"A stored record is in format {format}; this Almanac reads format {Format}. Upgrade it.");
        }
        catch (JsonException error)
        {
            throw new AlmanacException($"A stored record cannot be read at {error.Path}. It is damaged, or a newer Almanac wrote it.");
        }
    }

    /// <param name="sql">A query for one column of bodies.</param>
    public static Task<T[]> ReadRecords<T>(this Database database, string sql, object? parameters = null) =>
        database.Read(async connection => (await connection.QueryAsync<string>(sql, parameters)).Select(Parse<T>).ToArray());

    public static async Task<T?> ReadRecord<T>(this Database database, string sql, object parameters)
        where T : class => (await database.ReadRecords<T>(sql, parameters)).SingleOrDefault();

    /// <param name="sql">A statement that changes its row only if the row is at the revision before.</param>
    public static async Task<int> WriteFenced(this DbConnection connection, string sql, object parameters) =>
        await connection.ExecuteAsync(sql, parameters) is 1 and var changed
            ? changed
            : throw new UnavailableException("The record was changed from elsewhere meanwhile.");
}
