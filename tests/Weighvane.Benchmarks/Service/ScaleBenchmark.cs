namespace Weighvane.Benchmarks.Service;

/// <summary>The <c>ega-search</c> job at the paper's size and at ten times the cells.</summary>
internal sealed class ScaleBenchmark : Benchmark
{
    public override string Name => "scale";

    public override bool RunsByDefault => false;

    public override async Task<bool> RunAsync()
    {
        var (small, large) = (await MeasureAsync(94, 192), await MeasureAsync(235, 768));
        Console.WriteLine(
            $"{Name}: ten times the cells take {large.Seconds / small.Seconds:F1} times as long (goal 12)"
        );
        return large.Seconds <= 12 * small.Seconds && small.Megabytes < 1500 && large.Megabytes < 2000;
    }

    private async Task<(double Seconds, double Megabytes)> MeasureAsync(int rows, int columns)
    {
        await using var stand = await Stand.StartAsync();
        await stand.UploadEgaSearchAsync(rows, columns);
        double seconds = Math.Min(
            await Stand.SecondsAsync(() => stand.Api.RunAsync(Stand.EgaSearch)),
            await Stand.SecondsAsync(() => stand.Api.RunAsync(Stand.EgaSearch))
        );
        Console.WriteLine($"{Name}: {rows * columns:N0} cells in {seconds:F1} s and {stand.PeakMegabytes:N0} MB");
        return (seconds, stand.PeakMegabytes);
    }
}
