using System.Net;
using System.Text.RegularExpressions;
using Weighvane.Data.Arrays;
using Weighvane.Data.Time;

namespace Weighvane.Benchmarks.Service;

/// <summary>The Explore page of an auto job of 20,000 cells, alone and with the pictures that a browser then fetches.</summary>
internal sealed partial class WorkbenchBenchmark : Benchmark
{
    private const double GoalSeconds = 0.5;
    private const int Models = 3;

    public override string Name => "workbench";

    public override bool RunsByDefault => false;

    public override async Task<bool> RunAsync()
    {
        await using var stand = await Stand.StartAsync();
        var layout = new Layout
        {
            Time = TimeAxis.Regular(new Stamp(2020), 60, new Duration(1, TimeUnit.Months)),
            Places = Stand.Globe(100, 200),
        };
        await stand.UploadAsync("o", "observation", stand.WriteNoise(layout, 0));
        for (int model = 1; model <= Models; model++)
        {
            await stand.UploadAsync("f", $"forecast&model=m{model}", stand.WriteNoise(layout, model));
        }

        string job = await stand.Api.RunAsync("""{ "forecasts": ["f"], "observations": "o" }""");
        string page = $"app/jobs/{job.Split('/')[^1]}";
        bool map = await MeasureAsync(stand, "the map", page);
        bool place = await MeasureAsync(stand, "a clicked place", $"{page}?near=48,7&above=1");
        return map && place;
    }

    private static async Task<string> GetAsync(Stand stand, string path)
    {
        var answer = await stand.Api.GetAsync(path);
        if (answer.Status != HttpStatusCode.OK)
        {
            throw new InvalidOperationException(answer.Text);
        }

        return answer.Text;
    }

    private static async Task GetWithPicturesAsync(Stand stand, string path)
    {
        var pictures = Picture().Matches(await GetAsync(stand, path));
        await Task.WhenAll(pictures.Select(picture => GetAsync(stand, WebUtility.HtmlDecode(picture.Groups[1].Value))));
    }

    [GeneratedRegex("<img src=\"([^\"]+)\"")]
    private static partial Regex Picture();

    private async Task<bool> MeasureAsync(Stand stand, string what, string path)
    {
        double first = await Stand.SecondsAsync(() => GetAsync(stand, path));
        double alone = await Stand.MedianSecondsAsync(() => GetAsync(stand, path));
        double whole = await Stand.MedianSecondsAsync(() => GetWithPicturesAsync(stand, path));
        Console.WriteLine(
            $"{Name}: the page of {what} takes {alone * 1e3:N0} ms (goal {GoalSeconds * 1e3:N0}), "
                + $"and {whole * 1e3:N0} ms with its pictures; the first took {first * 1e3:N0} ms"
        );
        return alone <= GoalSeconds;
    }
}
