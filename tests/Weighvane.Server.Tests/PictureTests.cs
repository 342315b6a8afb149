using ScottPlot;
using SkiaSharp;
using Weighvane.Server.Pictures;

namespace Weighvane.Server.Tests;

public class PictureTests(Postgres postgres)
{
    [Fact]
    public async Task A_map_has_north_up_east_right_grey_for_missing_and_a_title()
    {
        var api = await postgres.NewWorkspaceAsync();
        await api.UploadAsync(
            "d",
            "observation",
            "time,lat,lon,value\n2001,-20,350,0\n2001,-20,10,0\n2001,-40,350,10\n2001,-40,10,\n"
        );
        var scale = new ColourScale([0, 0, 10], Methods.Scale.Plain);

        using var picture = SKBitmap.Decode((await api.GetAsync("v1/datasets/d/data", ("Accept", "image/png"))).Bytes);

        var (low, high, missing) = (
            Centre(picture, scale.Of(0)),
            Centre(picture, scale.Of(10)),
            Centre(picture, ColourScale.Missing)
        );
        Assert.True(
            low.Y < high.Y - 100 && high.X < missing.X - 100 && Math.Abs(high.Y - missing.Y) < 30,
            $"{low}, {high}, {missing}"
        );
        Assert.InRange(Centre(picture, Canvas.Ink, top: 60).Y, 10, 60);
    }

    [Fact]
    public void Skill_is_coloured_evenly_about_zero_however_bad_the_worst_cell()
    {
        var scale = new ColourScale([-500, -0.1, 0.1, 0.6], Methods.Scale.Skill);

        Assert.Equal((-1, 1, true), (scale.Low, scale.High, scale.ClipsLow));
        Assert.True(scale.Of(0.6).B > scale.Of(0.6).R && scale.Of(-0.6).R > scale.Of(-0.6).B);
    }

    [Fact]
    public void The_better_score_is_the_darker_whichever_way_its_scale_runs()
    {
        double[] column = [-0.4, 0.2, 0.9, 3];
        double Best(Methods.ResultKind kind) =>
            column.MaxBy(value => Scorecard.Merit(value, column, new ScoreColumn(kind.Name, _ => value, kind.Badness)));

        Assert.Equal(-0.4, Best(new("loss", "")));
        Assert.Equal(3, Best(new("skill", "", Methods.Scale.Skill)));
        Assert.Equal(0.2, Best(new("bias", "", Methods.Scale.Diverging)));
    }

    [Fact]
    public async Task Every_example_in_swagger_runs_and_every_result_can_be_drawn()
    {
        var api = await postgres.NewWorkspaceAsync();
        Assert.Equal(HttpStatusCode.OK, (await api.PostAsync("v1/samples")).Status);
        var examples = (await api.GetAsync("swagger/v1/swagger.json")).Json["paths"]!["/v1/jobs"]!["post"]![
            "requestBody"
        ]!["content"]!["application/json"]!["examples"]!.AsObject();

        Assert.Equal(
            (await api.GetAsync("v1/methods")).Json["items"].Texts("name").Order(),
            examples.Select(example => example.Key).Order()
        );
        foreach (var (_, example) in examples)
        {
            string job = await api.RunAsync(example!["value"]!.ToJsonString());
            string report = (await api.GetAsync($"{job}/report")).Text;
            Assert.DoesNotContain("is not shown", report);
            Assert.InRange(report.Split("<img").Length - 1, 3, 9);

            // One result of each shape, as a chart of its last two dimensions.
            foreach (
                var result in (await api.GetAsync(job)).Json["results"]!
                    .AsArray()
                    .DistinctBy(result => result!["dimensions"]!.ToJsonString())
            )
            {
                string picks = string.Concat(
                    result!
                        ["dimensions"]
                        .Texts()
                        .Except(["lat", "lon", "station"])
                        .SkipLast(2)
                        .Select(dimension => $"&select={dimension}:first")
                );
                var picture = await api.GetAsync($"{result["url"]}?format=png&mean=area{picks}");
                Assert.True(picture.Status == HttpStatusCode.OK, $"{result["name"]}: {picture.Text}");
                Assert.Equal(Canvas.Width, ResultTests.SizeOfPng(picture.Bytes).Width);
            }
        }
    }

    private static (double X, double Y) Centre(SKBitmap picture, Color colour, int top = int.MaxValue)
    {
        var points = picture
            .Pixels.Index()
            .Where(pixel => pixel.Item == colour.ToSKColor() && pixel.Index / picture.Width < top)
            .ToList();
        return (
            points.Average(pixel => pixel.Index % picture.Width),
            points.Average(pixel => pixel.Index / picture.Width)
        );
    }
}
