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
    /// <summary>The folder of this database's migrations.</summary>
    public abstract string Dialect { get; }

    public Task<T> Read<T>(Func<DbConnection, Task<T>> query) => Translated(() => RunQuery(query));

    /// <summary>Runs one transaction.</summary>
    public Task<T> Write<T>(Durability durability, Func<DbConnection, Task<T>> change) =>
        Translated(() => RunTransaction(durability, change));

    /// <summary>Makes other silos that would migrate wait until this transaction ends.</summary>
    public virtual Task LockSchema(DbConnection connection) => Task.CompletedTask;

    public abstract ValueTask DisposeAsync();

    protected abstract Task<T> RunQuery<T>(Func<DbConnection, Task<T>> query);

    protected abstract Task<T> RunTransaction<T>(Durability durability, Func<DbConnection, Task<T>> change);

    protected abstract bool IsPassing(DbException error);

    private async Task<T> Translated<T>(Func<Task<T>> work)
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
