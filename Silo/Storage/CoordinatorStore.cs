using Almanac.Grains.Storage;

namespace Almanac.Silo.Storage;

internal sealed class CoordinatorStore(Database database) : ICoordinatorStore
{
    public Task<CoordinatorRecord?> Read(string dataset) =>
        database.ReadRecord<CoordinatorRecord>("select body from coordinators where dataset = @dataset", new { dataset });

    public Task Write(CoordinatorRecord coordinator) => database.Write(Durability.Promised, connection => connection.WriteFenced(
        """
        insert into coordinators (dataset, revision, body) values (@Dataset, @Revision, @body)
        on conflict (dataset) do update set revision = @Revision, body = @body where coordinators.revision = @Revision - 1
        """,
        new { coordinator.Dataset, coordinator.Revision, body = Records.Body(coordinator) }));
}
