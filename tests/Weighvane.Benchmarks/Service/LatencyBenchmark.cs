using Weighvane.Data.Arrays;
using Weighvane.Data.Time;

namespace Weighvane.Benchmarks.Service;

/// <summary>What a person waits for: a small job, a map of 20,000 cells as numbers and as a picture, and a report.</summary>
internal sealed class LatencyBenchmark : Benchmark
{
    public override string Name => "latency";

    public override bool RunsByDefault => false;

    public override async Task<bool> RunAsync()
    {
        await using var stand = await Stand.StartAsync();
        var series = new Layout { Time = TimeAxis.Regular(new Stamp(2020), 150, new Duration(1, TimeUnit.Weeks)) };
        await stand.UploadAsync(
            "small-f",
            "forecast",
            stand.WriteNoise(series with { Models = ["a", "b", "c", "d", "e"] }, 1)
        );
        await stand.UploadAsync("small-o", "observation", stand.WriteNoise(series, 0));
        await stand.UploadEgaSearchAsync(100, 200);
        string job = await stand.Api.RunAsync(Stand.EgaSearch);
        Task Get(string path) =>
            stand
                .Api.GetAsync(job + path)
                .ContinueWith(
                    answer =>
                        answer.Result.Status == System.Net.HttpStatusCode.OK
                            ? 0
                            : throw new InvalidOperationException(answer.Result.Text),
                    TaskScheduler.Default
                );

        bool met = true;
        foreach (
            var (what, goal, work) in new (string, double, Func<Task>)[]
            {
                ("a small job", 1, () =>
                    stand.Api.RunAsync(
                        """{ "method": "sequential", "forecasts": ["small-f"], "observations": "small-o" }"""
                    )
                ),
                ("a map as JSON", 0.1, () => Get("/results/forecast?select=time:last")),
                ("a map as PNG", 0.3, () => Get("/results/rmse_skill?format=png")),
                ("a report", 3, () => Get("/report")),
            }
        )
        {
            var (first, usual) = (await Stand.SecondsAsync(work), await Stand.MedianSecondsAsync(work));
            Console.WriteLine(
                $"{Name}: {what} takes {usual * 1e3:N0} ms (goal {goal * 1e3:N0}); the first took {first * 1e3:N0} ms"
            );
            met &= usual <= goal;
        }
        return met;
    }
}
