using System.Data.Common;

namespace Almanac.Silo.Storage;

internal enum Durability
{
    /// <summary>Survives any crash of the process. A power cut may undo the last few: for work that can be done again.</summary>
    Repeatable,

    /// <summary>On disk before the call returns: for what users were told is stored.</summary>
    Promised,
}

/// <summary>The one database. Its errors come out as <see cref="UnavailableException"/> when trying again may help.</summary>
internal abstract class Database : IAsyncDisposable
{
    /// <summary>The time-out of a statement whose work grows with the data.</summary>
    public const int BulkSeconds = 600;

    /// <summary>The folder of this database's migrations.</summary>
    public abstract string Dialect { get; }

    public Task<T> Read<T>(Func<DbConnection, Task<T>> query) => Translated(() => RunQuery(query));

    /// <summary>Runs one transaction.</summary>
    public Task<T> Write<T>(Durability durability, Func<DbConnection, Task<T>> change) =>
        Translated(() => RunTransaction(durability, change));

    /// <summary>Runs one transaction that may change tables, while no other silo does.</summary>
    /// <param name="change">Returns how many scripts it ran.</param>
    public Task<int> ChangeSchema(Func<DbConnection, Task<int>> change) => Translated(() => RunSchemaChange(change));

    /// <summary>The store's version, where even opening it to write would alter it; otherwise, and for a new store, 0.</summary>
    public virtual int PeekVersion() => 0;

    /// <summary>Gives the space of deleted rows back to the disk, where no server sees to that.</summary>
    public virtual Task Shrink() => Task.CompletedTask;

    public abstract ValueTask DisposeAsync();

    protected abstract Task<T> RunQuery<T>(Func<DbConnection, Task<T>> query);

    protected abstract Task<T> RunTransaction<T>(Durability durability, Func<DbConnection, Task<T>> change);

    protected abstract Task<int> RunSchemaChange(Func<DbConnection, Task<int>> change);

    protected abstract bool IsPassing(DbException error);

    protected async Task<T> Translated<T>(Func<Task<T>> work)
    {
        try
        {
            return await work();
        }
        catch (DbException error)
        {
            throw IsPassing(error)
                ? new UnavailableException($"The database is not available: {error.Message}")
                : new AlmanacException($"The database failed: {error.Message}");
        }
    }
}
