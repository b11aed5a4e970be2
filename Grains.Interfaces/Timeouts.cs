namespace Almanac.Grains;

internal static class Timeouts
{
    /// <summary>For calls whose work grows with a dataset's rows.</summary>
    public const string BulkData = "00:10:00";

    /// <summary>How long a call that waits for news is held, well inside Orleans' 30 seconds.</summary>
    public static readonly TimeSpan LongPoll = TimeSpan.FromSeconds(2);
}
