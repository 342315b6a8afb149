using System.Buffers.Binary;

namespace Weighvane.Server.Tests;

public class ResultTests(Postgres postgres)
{
    private const string Grid =
        "time,model,lat,lon,value\n2001,a,0,10,1\n2001,a,0,20,2\n2001,a,60,10,3\n2001,b,0,10,5\n2002,a,60,20,4\n";

    [Fact]
    public async Task Select_near_and_area_mean_narrow_an_array()
    {
        var api = await postgres.NewWorkspaceAsync();
        await api.UploadAsync("d", "forecast", Grid);

        var picked = await api.GetAsync("v1/datasets/d/data?select=model:a&select=time:2001&select=lon:10");

        Assert.Equal(["lat"], picked.Json["dims"].Texts());
        Assert.Equal([1, 3], picked.Values);
        Assert.Equal("a", (string)picked.Json["coords"]!["model"]!["data"]!);
        await api.GetAsync("v1/datasets/d/data?near=55,-341").HasValues(double.NaN, 4, double.NaN, double.NaN);
        await api.GetAsync("v1/datasets/d/data?select=model:a&select=time:2001-06..&select=lat:30..90&select=lon:last")
            .HasValues(4);

        // By hand: the rows reach from 30°S to 30°N and from there to the pole, so their areas are as 1 to 0.5.
        Assert.Equal((1 + 2 + 0.5 * 3) / 2.5, (await api.GetAsync("v1/datasets/d/data?mean=area")).Values[0], 1e-12);
    }

    [Theory]
    [InlineData("2020", 1, 2)]
    [InlineData("2020-12..2021", 2, 3, 4)]
    [InlineData("..2021-01-01", 1, 2, 3)]
    public async Task A_year_a_month_or_a_last_day_means_all_of_it(string range, params int[] expected)
    {
        var api = await postgres.NewWorkspaceAsync();
        await api.UploadAsync(
            "d",
            "observation",
            "time,value\n2020-01-01 00:00,1\n2020-12-31 18:00,2\n2021-01-01 06:00,3\n2021-07-01 00:00,4\n2022-01-01 00:00,5\n"
        );

        Assert.Equal(
            expected.Select(value => (double)value),
            (await api.GetAsync($"v1/datasets/d/data?select=time:{range}")).Values
        );
    }

    [Theory]
    [InlineData("select=model:c", 422, "a, b")]
    [InlineData("select=lead:1", 400, "model, time, lat, lon")]
    [InlineData("select=a", 400, "dimension:label")]
    [InlineData("near=91,0", 400, "latitude,longitude")]
    [InlineData("format=xml", 400, "json, csv, nc, png")]
    [InlineData("format=png", 422, "select=model:a&select=time:2001-01-01")]
    [InlineData("selct=a:b", 400, "'selct'")]
    public async Task A_bad_choice_lists_the_good_ones(string query, int status, string words)
    {
        var api = await postgres.NewWorkspaceAsync();
        await api.UploadAsync("d", "forecast", Grid);

        await api.GetAsync($"v1/datasets/d/data?{query}").IsProblem(status, words);
    }

    [Fact]
    public async Task Users_labels_stay_text_in_csv_and_in_the_report()
    {
        var api = await (await postgres.NewWorkspaceAsync()).SeriesAsync();
        await api.UploadAsync(
            "odd",
            "forecast",
            Scenes.Forecasts(0, 30).Replace("good,poor", "=1+1,<script>x</script>'); DROP TABLE jobs;--")
        );
        string job = await api.RunAsync("""{ "method": "verification", "forecasts": ["odd"], "observations": "o" }""");

        var csv = await api.GetAsync($"{job}/results/pairs", ("Accept", "text/csv"));
        var report = await api.GetAsync($"{job}/report");

        Assert.Equal("model,pairs\n'=1+1,30\n\"<script>x</script>'); DROP TABLE jobs;--\",30\n", csv.Text);
        Assert.Contains("&lt;script&gt;", report.Text);
        Assert.DoesNotContain("<script", report.Text);
        Assert.Contains("default-src 'none'", report.Headers.GetValues("Content-Security-Policy").Single());
    }

    [Fact]
    public async Task Netcdf_opens_in_xarray_and_cdo_and_json_in_xarray()
    {
        string cdo = Tools.Need("cdo");
        string python = await Tools.NeedXarrayAsync();
        var api = await (await postgres.NewWorkspaceAsync()).HindcastsAsync(rows: 2, columns: 3);
        string result = $"{await api.RunAsync(Scenes.Combine)}/results/forecast?select=algorithm:equal";
        using var folder = new TemporaryDirectory();
        await File.WriteAllBytesAsync(folder["r.nc"], (await api.GetAsync($"{result}&format=nc")).Bytes);
        await File.WriteAllBytesAsync(folder["r.json"], (await api.GetAsync(result)).Bytes);

        var xarray = await Tools.RunAsync(
            python,
            [
                "-W",
                "ignore",
                "-c",
                """
                import json, xarray
                a, b = xarray.open_dataset("r.nc").forecast, xarray.DataArray.from_dict(json.load(open("r.json")))
                print(a.units, str(a.init.values[-1])[:10], a.lon.values.tolist(), a.algorithm.item(), (a.transpose(*b.dims).values == b.values).all())
                """,
            ],
            folder.Path
        );
        var info = await Tools.RunAsync(cdo, ["-s", "sinfon", "r.nc"], folder.Path);

        Assert.Equal("K 1999-01-01 [-10.0, -9.0, -8.0] equal True", xarray.Output.Trim());
        Assert.All(new[] { "lonlat", "points=6 (3x2)", "40 steps", "1999-01-01", "levels=2" }, words =>
            Assert.Contains(words, info.Output)
        );
    }

    [Fact]
    public async Task An_answer_past_the_limit_says_how_to_narrow_it()
    {
        var api = await postgres.NewWorkspaceAsync();
        foreach (int part in new[] { 0, 1, 2 })
        {
            await api.UploadAsync(
                "d",
                $"forecast&model={part}",
                Scenes.Weeks("time,station,value", 1000 * part, 1000, week => $"s{week},1")
            );
        }
        await api.UploadAsync("d", "forecast", Scenes.Weeks("time,model,station,value", 0, 5, week => $"m{week},s0,1"));

        await api.GetAsync("v1/datasets/d/data").IsProblem(413, "50,000,000", "select=", "station (3000)");
    }

    public static (int Width, int Height) SizeOfPng(byte[] png)
    {
        Assert.Equal("PNG"u8.ToArray(), png[1..4]);
        return (
            BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(16)),
            BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(20))
        );
    }
}
