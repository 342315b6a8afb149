using System.Diagnostics;
using Weighvane.Data.Arrays;
using Weighvane.Data.Time;
using Weighvane.Harness;

namespace Weighvane.Benchmarks.Service;

/// <summary>One bootstrap job on one worker process held to one core, then on two.</summary>
internal sealed class WorkersBenchmark : Benchmark
{
    private const string Request =
        """{ "method": "verification", "forecasts": ["f"], "observations": "o", "options": { "resamples": 10000 } }""";

    public override string Name => "workers";

    public override bool RunsByDefault => false;

    public override async Task<bool> RunAsync()
    {
        await using var stand = await Stand.StartAsync(("Weighvane__Workers", "0"));
        var years = new Layout
        {
            Time = TimeAxis.Regular(new Stamp(1960), 50, new Duration(1, TimeUnit.Years)),
            Places = Stand.Globe(72, 144),
        };
        await stand.UploadAsync("o", "observation", stand.WriteNoise(years, 0));
        await stand.UploadAsync(
            "f",
            "forecast",
            stand.WriteNoise(
                years with
                {
                    Leads = LeadAxis.Regular(0, 2, TimeUnit.Years),
                    Samples = Samples.Members(10),
                },
                4
            )
        );

        using var first = await StartAsync(stand, core: 0);
        var one = await MeasureAsync(stand);
        using var second = await StartAsync(stand, core: 1);
        var two = await MeasureAsync(stand);

        bool same = one.Result.SequenceEqual(two.Result);
        Console.WriteLine(
            $"{Name}: {one.Seconds:F1} s on one, {two.Seconds:F1} s on two: {one.Seconds / two.Seconds:F2} times as fast (goal 1.7), with {(same ? "identical" : "DIFFERENT")} results"
        );
        return same && one.Seconds >= 1.7 * two.Seconds;
    }

    private static async Task<RunningProgram> StartAsync(Stand stand, int core)
    {
        var worker = await RunningProgram.WorkAsync(
            ("Weighvane__DataDirectory", stand.Directory.Path),
            ("Weighvane__Workers", "1")
        );
        using var pinning = Process.Start(
            new ProcessStartInfo("taskset", ["--all-tasks", "--cpu-list", "--pid", $"{core}", $"{worker.Process.Id}"])
            {
                RedirectStandardOutput = true,
            }
        )!;
        await pinning.StandardOutput.ReadToEndAsync();
        return worker;
    }

    private static async Task<(double Seconds, byte[] Result)> MeasureAsync(Stand stand)
    {
        string job = "";
        double best = double.PositiveInfinity;
        for (int run = 0; run < 3; run++)
        {
            best = Math.Min(best, await Stand.SecondsAsync(async () => job = await stand.Api.RunAsync(Request)));
        }
        return (best, (await stand.Api.GetAsync($"{job}/results/correlation_low?format=nc")).Bytes);
    }
}
