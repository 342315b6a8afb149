using Weighvane.Algorithms.Kernels;
using Weighvane.Data.Arrays;
using Weighvane.Data.Time;

namespace Weighvane.Benchmarks.Service;

/// <summary>Uploads, from the first byte sent to the commit.</summary>
internal sealed class IngestBenchmark : Benchmark
{
    private static readonly Duration Day = new(1, TimeUnit.Days);

    public override string Name => "ingest";

    public override bool RunsByDefault => false;

    public override async Task<bool> RunAsync()
    {
        await using var stand = await Stand.StartAsync();
        Layout Days(int first, int count) =>
            new()
            {
                Time = TimeAxis.Regular(new Stamp(1960).Plus(first, TimeUnit.Days), count, Day),
                Places = Stand.Globe(180, 360),
            };
        await stand.UploadAsync("short", "observation", stand.WriteNoise(Days(0, 200), 0));

        async Task<double> RateAsync(string name, int days)
        {
            string path = stand.WriteNoise(Days(0, days), 0);
            double megabytes = new FileInfo(path).Length / 1e6,
                rate = megabytes / await stand.UploadAsync(name, "observation", path);
            Console.WriteLine(
                $"{Name}: {megabytes:N0} MB of NetCDF at {rate:F0} MB/s (goal 100), in {stand.PeakMegabytes:N0} MB of memory (goal 1,000)"
            );
            return rate;
        }
        double netCdf = Math.Min(await RateAsync("medium", 1000), await RateAsync("long", 7800)),
            peak = stand.PeakMegabytes;

        async Task<double> WeekAsync(string name, int days)
        {
            var times = new List<double>();
            for (int week = 0; week < 5; week++)
            {
                times.Add(await stand.UploadAsync(name, "observation", stand.WriteNoise(Days(days + 7 * week, 7), 0)));
            }
            return times.Order().ElementAt(2);
        }
        var (toShort, toLong) = (await WeekAsync("short", 200), await WeekAsync("long", 7800));
        Console.WriteLine(
            $"{Name}: one week takes {toShort * 1e3:F0} ms to add to 200 days, and {toLong * 1e3:F0} ms to add to 7,800"
        );

        string table = WriteTable(stand.Directory["upload.csv"]);
        double csvSeconds = await stand.UploadAsync("table", "forecast", table);
        double csv = new FileInfo(table).Length / 1e6 / csvSeconds;
        Console.WriteLine($"{Name}: {new FileInfo(table).Length / 1e6:N0} MB of long CSV at {csv:F0} MB/s (goal 30)");
        string parquet = stand.Directory["upload.parquet"];
        await File.WriteAllBytesAsync(
            parquet,
            (await stand.Api.GetAsync("v1/datasets/table/data?format=parquet")).Bytes
        );
        double parquetSeconds = await stand.UploadAsync("typed", "forecast", parquet);
        Console.WriteLine(
            $"{Name}: the same rows take {parquetSeconds:F1} s as Parquet, and {csvSeconds:F1} s as CSV (goal: no longer)"
        );
        return netCdf >= 100 && peak < 1000 && csv >= 30 && parquetSeconds <= csvSeconds;
    }

    private static string WriteTable(string path)
    {
        using var file = new StreamWriter(path);
        file.WriteLine("init,lead_days,member,station,value");
        var draws = new Draws(0);
        foreach (var start in TimeAxis.Regular(new Stamp(2000), 400, Day).Stamps.Select(stamp => stamp.ToString()))
        {
            for (int row = 0; row < 10 * 10 * 200; row++)
            {
                file.WriteLine($"{start},{row / 2000},{row / 200 % 10},s{row % 200:D4},{280 + 10 * draws.Normal():F3}");
            }
        }
        return path;
    }
}
