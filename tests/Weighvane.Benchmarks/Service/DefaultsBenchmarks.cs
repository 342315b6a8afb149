using Weighvane.Data.Arrays;
using Weighvane.Data.Space;
using Weighvane.Data.Time;

namespace Weighvane.Benchmarks.Service;

/// <summary>Jobs with no options on an ordinary subseasonal study: ensembles of 11 and 4 members, weekly starts and four leads.</summary>
internal abstract class WeeklyStudyBenchmark : Benchmark
{
    protected const int GlobeCells = 121 * 240;

    public override bool RunsByDefault => false;

    /// <param name="more">Further members of the request, each followed by a comma.</param>
    protected static async Task<double> SecondsAsync(
        Stand stand,
        string method,
        Grid grid,
        int starts = 520,
        string more = ""
    )
    {
        const int Leads = 4;
        string tag = $"{method}-{grid.CellCount()}-{starts}";
        var weeks = TimeAxis.Regular(new Stamp(1920, 1, 5), starts + Leads, new Duration(1, TimeUnit.Weeks));
        var observed = new Layout { Time = weeks, Places = grid };
        await stand.UploadAsync($"o-{tag}", "observation", stand.WriteNoise(observed, seed: 0));
        foreach (var (seed, members) in new[] { (1, 11), (2, 4) })
        {
            var layout = observed with
            {
                Time = new TimeAxis([.. weeks.Stamps.Take(starts)]),
                Leads = LeadAxis.Regular(0, Leads, TimeUnit.Weeks),
                Samples = Samples.Members(members),
            };
            await stand.UploadAsync($"f{seed}-{tag}", "forecast", stand.WriteNoise(layout, seed));
        }

        return await Stand.SecondsAsync(() =>
            stand.Api.RunAsync(
                $$"""{ {{more}} "method": "{{method}}", "forecasts": ["f1-{{tag}}", "f2-{{tag}}"], "observations": "o-{{tag}}" }"""
            )
        );
    }
}

internal sealed class DefaultsBenchmark : WeeklyStudyBenchmark
{
    private const double MaxGrowth = 15;

    public override string Name => "defaults";

    public override async Task<bool> RunAsync()
    {
        await using var stand = await Stand.StartAsync();
        foreach (
            var (method, grid) in new[]
            {
                ("auto", Stand.Globe(32, 64)),
                ("quantiles", Stand.Globe(8, 16)),
                ("recalibration", Stand.Globe(8, 16)),
            }
        )
        {
            double seconds = await SecondsAsync(stand, method, grid);
            Console.WriteLine(
                $"{Name}: {method} on {grid.CellCount():N0} cells in {seconds:F1} s, so a 1.5° globe in {seconds / grid.CellCount() * GlobeCells / 60:F0} min"
            );
        }

        bool met = true;
        foreach (var (method, grid) in new[] { ("auto", Stand.Globe(16, 16)), ("recalibration", Stand.Globe(4, 4)) })
        {
            double growth =
                await SecondsAsync(stand, method, grid, starts: 5200) / await SecondsAsync(stand, method, grid);
            Console.WriteLine(
                $"{Name}: {method} takes {growth:F1} times as long on ten times the history (goal {MaxGrowth})"
            );
            met &= growth <= MaxGrowth;
        }

        return met;
    }
}

/// <summary>It uploads 3.7 GB, and needs 15 GB of disk.</summary>
internal sealed class GlobeBenchmark : WeeklyStudyBenchmark
{
    public override string Name => "globe";

    public override async Task<bool> RunAsync()
    {
        await using var stand = await Stand.StartAsync();
        double seconds = await SecondsAsync(stand, "auto", Stand.Globe(121, 240), more: "\"newestStarts\": 2,");
        Console.WriteLine(
            $"{Name}: auto on {GlobeCells:N0} cells in {seconds:F0} s and {stand.PeakMegabytes:N0} MB (goal 2,000)"
        );
        return stand.PeakMegabytes < 2000;
    }
}
