using System.Collections.Concurrent;
using System.Diagnostics;
using Weighvane.Data.Time;
using Weighvane.Harness;

namespace Weighvane.Benchmarks.Service;

/// <summary>Fifty clients on loopback post and read without pause for a minute, while large jobs run.</summary>
internal sealed class LoadBenchmark : Benchmark
{
    private const int Clients = 50;

    private static readonly TimeSpan Length = TimeSpan.FromMinutes(1);

    public override string Name => "load";

    public override bool RunsByDefault => false;

    public override async Task<bool> RunAsync()
    {
        await using var stand = await Stand.StartAsync();
        var api = stand.Api;
        await stand.UploadEgaSearchAsync(94, 192);
        string done = await api.RunAsync(Stand.EgaSearch),
            running = done;
        var (answers, clock) = (new ConcurrentBag<(string Kind, int Status, double Seconds)>(), Stopwatch.StartNew());

        async Task Time(string kind, Func<Task<Answer>> send)
        {
            int status = 0;
            double seconds = await Stand.SecondsAsync(async () => status = (int)(await send()).Status);
            answers.Add((kind, status, seconds));
        }
        var clients = Task.WhenAll(
            Enumerable
                .Range(0, Clients)
                .Select(async client =>
                {
                    for (int week = 0; clock.Elapsed < Length; week++)
                    {
                        await Time("post a week", () =>
                            api.UploadAsync(
                                $"client-{client}",
                                "observation&period=P1W",
                                $"time,value\n{new Stamp(2000).Plus(week, TimeUnit.Weeks)},{week % 5}\n"
                            )
                        );
                        await Time("poll a job", () => api.GetAsync(running));
                        await Time("read a series", () => api.GetAsync($"v1/datasets/client-{client}/data"));
                        await Time("read a map", () => api.GetAsync($"{done}/results/rmse"));
                    }
                })
        );
        int jobs = 0;
        for (; clock.Elapsed < Length; jobs++)
        {
            await api.SuccessOfAsync(running = await api.SubmitAsync(Stand.EgaSearch));
        }
        await clients;

        foreach (
            var kind in answers
                .GroupBy(answer => answer.Kind, answer => answer.Seconds * 1e3)
                .OrderBy(kind => kind.Key, StringComparer.Ordinal)
        )
        {
            double[] sorted = [.. kind.Order()];
            Console.WriteLine(
                $"{Name}: {kind.Key}: {sorted.Length:N0} requests, median {sorted[sorted.Length / 2]:N0} ms, 99th percentile {sorted[sorted.Length * 99 / 100]:N0} ms"
            );
        }
        Console.WriteLine(
            $"{Name}: {jobs} large jobs ran; statuses {string.Join(", ", answers.CountBy(answer => answer.Status).Select(status => $"{status.Key} × {status.Value:N0}"))}; {stand.PeakMegabytes:N0} MB"
        );
        return answers.All(answer => answer.Status < 500);
    }
}
