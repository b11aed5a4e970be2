using Almanac.Grains.Live;
using Almanac.Grains.Storage;
using Dapper;

namespace Almanac.Silo.Storage;

internal sealed class MonitorStore(Database database, TimeProvider clock) : IMonitorStore
{
    /// <summary>A forecast whose truth has not come by then is given up on.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromDays(3 * 366);

    public Task<MonitorRecord?> Read(string dataset) =>
        database.ReadRecord<MonitorRecord>("select body from monitors where dataset = @dataset", new { dataset });

    public Task Write(MonitorRecord monitor, IReadOnlyList<ServedForecast> scored) =>
        database.Write(scored.Count > 0 ? Durability.Repeatable : Durability.Promised, async connection =>
        {
            await connection.ExecuteAsync(
                "delete from served_forecasts where search = @Search and position = @Position and origin = @Origin",
                scored.Select(forecast => new { forecast.Search, forecast.Position, forecast.Origin }));
            return await connection.WriteFenced(
                """
                insert into monitors (dataset, revision, body) values (@Dataset, @Revision, @body)
                on conflict (dataset) do update set revision = @Revision, body = @body where monitors.revision = @Revision - 1
                """,
                new { monitor.Dataset, monitor.Revision, body = Records.Body(monitor) });
        });

    public Task Log(string dataset, Guid upload, IReadOnlyList<ServedForecast> forecasts) =>
        database.Write(Durability.Repeatable, connection => connection.ExecuteAsync(
            """
            insert into served_forecasts (search, position, origin, dataset, upload, first_due, last_due, held_until, body)
            values (@Search, @Position, @Origin, @dataset, @upload, @firstDue, @lastDue, @until, @body)
            on conflict (search, position, origin) do update set last_due = @lastDue, body = @body
            where served_forecasts.last_due < @lastDue
            """,
            forecasts.Select(forecast => new
            {
                forecast.Search,
                forecast.Position,
                forecast.Origin,
                dataset,
                upload = upload.ToString(),
                firstDue = forecast.Origin + forecast.FirstStep,
                lastDue = forecast.Origin + forecast.LastStep,
                until = (clock.GetUtcNow() + LongestWait).ToUnixTimeSeconds(),
                body = Records.Body(forecast),
            })));

    public Task<ServedForecast[]> ReadLog(string dataset, Guid upload, long last, bool withOpen) => database.ReadRecords<ServedForecast>(
        $"""
        select body from served_forecasts
        where dataset = @dataset and upload = @upload and {(withOpen ? "first_due" : "last_due")} <= @last
        """,
        new { dataset, upload = upload.ToString(), last });

    public Task<int> ForgetOldForecasts() => database.Write(Durability.Repeatable, connection =>
        connection.ExecuteAsync(
            "delete from served_forecasts where held_until < @now", new { now = clock.GetUtcNow().ToUnixTimeSeconds() }));
}
