namespace Almanac.Grains.Storage;

/// <summary>
/// A grain's copy of what is stored. A failed write may or may not have happened, so the copy is then dropped and read
/// again on next use.
/// </summary>
internal sealed class Cached<T>(Func<Task<T>> read)
{
    private Task<T>? copy;

    public Task<T> Get() => copy is { IsFaulted: false, IsCanceled: false } ? copy : copy = read();

    public async Task<T> Set(T value, Func<T, Task> write)
    {
        try
        {
            await write(value);
        }
        catch
        {
            Forget();
            throw;
        }

        copy = Task.FromResult(value);
        return value;
    }

    public void Forget() => copy = null;
}
