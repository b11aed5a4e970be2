namespace Almanac.Benchmarks;

/// <summary>One measurement, run by its name. Every class derived from this is found by itself.</summary>
internal abstract class Benchmark
{
    public abstract string Name { get; }

    public abstract string Summary { get; }

    /// <param name="arguments">What follows the name on the command line.</param>
    public abstract Task Run(string[] arguments);
}
