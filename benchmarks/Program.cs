using Almanac.Benchmarks;

var benchmarks = typeof(Benchmark).Assembly.GetTypes()
    .Where(type => type.IsSubclassOf(typeof(Benchmark)) && !type.IsAbstract)
    .Select(type => (Benchmark)Activator.CreateInstance(type)!)
    .OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal)
    .ToList();
if (benchmarks.Find(benchmark => benchmark.Name == args.FirstOrDefault()) is not { } chosen)
{
    Console.Error.WriteLine("Usage: dotnet run --project benchmarks -c Release -- NAME");
    benchmarks.ForEach(benchmark => Console.Error.WriteLine($"  {benchmark.Name,-12} {benchmark.Summary}"));
    return 2;
}

await chosen.Run(args[1..]);
return 0;
