namespace Almanac.Models.Linear;

/// <summary>How many samples the sets of weights learn from, so that a fit takes about as long on any amount of data.</summary>
internal sealed class SampleBudget(Terms terms, int steps)
{
    private const double SharedSeconds = 0.7, StageSeconds = 1.5;
    private const int LeastShared = 4000, MostShared = 40_000, LeastOfEach = 100, AmpleATerm = 8;

    /// <summary>What one core takes to read a sample's terms for all steps.</summary>
    public double SecondsToRead => 1e-9 * (terms.Settings.Window / 2.0 + 10 * terms.OfOrigin + steps * (40 + 2 * terms.OfStep));

    /// <summary>And to learn from it.</summary>
    public double SecondsASample => 2 * SecondsToRead + 1e-9 * steps * terms.Settings.Passes * terms.Count * (terms.Count + 40.0) / 80;

    public int Shared => (int)(terms.Settings.Effort * Math.Clamp(SharedSeconds / SecondsASample, LeastShared, MostShared));

    /// <summary>For each of some sets, one a phase or one a series. Sets that would go short may take twice the time.</summary>
    public int OfEach(long sets)
    {
        var usual = terms.Settings.Effort * StageSeconds / SecondsASample / sets;
        return (int)Math.Clamp(Math.Clamp(AmpleATerm * terms.Count, usual, 2 * usual), LeastOfEach, Shared);
    }
}
