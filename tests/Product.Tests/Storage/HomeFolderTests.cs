using Almanac.Silo.Home;
using Almanac.Silo.Storage;
using Dapper;

namespace Almanac.Product.Tests.Storage;

public sealed class HomeFolderTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private HomeFolder Home => new(folder.Path);

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_host_leaves_the_users_own_files_alone()
    {
        Directory.CreateDirectory(folder.File("sockets"));
        var own = folder.Write("sockets/server.c", "mine");

        await (await HomeStore.Open(Home, new())).DisposeAsync();

        Assert.Equal("mine", await File.ReadAllTextAsync(own, Wait.Token));
    }

    [Fact]
    public async Task A_host_that_cannot_collect_still_leaves_in_good_order()
    {
        var store = await HomeStore.Open(Home, new());
        await store.Database.Write(Durability.Promised, connection => connection.ExecuteAsync("pragma query_only = on"));

        await store.DisposeAsync();

        Assert.Equal([Home.DatabaseFile], Directory.GetFileSystemEntries(folder.Path));
    }

    [Fact]
    public void The_lock_is_let_go_when_an_old_card_cannot_be_withdrawn()
    {
        var obstacle = Directory.CreateDirectory(folder.File("host.json"));
        Assert.Throws<InputException>(Home.TryLock);
        obstacle.Delete();

        using var held = Home.TryLock();

        Assert.NotNull(held);
    }

    [Fact]
    public void A_command_visits_a_newer_host_but_not_an_older_one()
    {
        var newer = new HostCard("socket", "gateway") { Version = new(999, 0, 0) };
        Home.PublishCard(newer);
        Assert.Equal(newer, Home.ReadCard());

        Home.PublishCard(newer with { Version = new(0, 0, 0) });
        Assert.Contains("older Almanac, 0.0.0", Assert.Throws<InputException>(Home.ReadCard).Message, StringComparison.Ordinal);
    }
}
