using Weighvane.Benchmarks;

var all = typeof(Benchmark)
    .Assembly.GetTypes()
    .Where(type => type.IsSubclassOf(typeof(Benchmark)) && !type.IsAbstract)
    .Select(type => (Benchmark)Activator.CreateInstance(type)!)
    .OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal)
    .ToList();

if (args.Except(all.Select(benchmark => benchmark.Name)).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine(
        $"There is no benchmark '{unknown}'. Choose from: {string.Join(", ", all.Select(benchmark => benchmark.Name))}."
    );
    return 2;
}

bool met = true;
foreach (
    var benchmark in all.Where(benchmark => args.Length == 0 ? benchmark.RunsByDefault : args.Contains(benchmark.Name))
)
{
    met &= await benchmark.RunAsync();
}
return met ? 0 : 1;
