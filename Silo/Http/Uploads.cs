namespace Almanac.Silo.Http;

/// <summary>
/// Limits the requests with files that a silo holds at a time. Large ones have a limit of their own, so that they keep no append or
/// window out.
/// </summary>
internal sealed class Uploads(int mostLarge)
{
    public const int MostInAll = 256;

    public Places All { get; } = new(MostInAll, "Too many requests with files are under way. Try again in a moment.");

    public Places Large { get; } = new(
        mostLarge, $"This server takes {mostLarge} large files at a time, which is its setting Almanac:UploadsAtOnce. Try again soon.");

    internal sealed class Places(int count, string refusal)
    {
        private int taken;

        /// <exception cref="OverloadedException">None is free.</exception>
        public void Take()
        {
            if (Interlocked.Increment(ref taken) > count)
            {
                Leave();
                throw new OverloadedException(refusal);
            }
        }

        public void Leave() => Interlocked.Decrement(ref taken);
    }
}
