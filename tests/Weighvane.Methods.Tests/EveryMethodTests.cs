namespace Weighvane.Methods.Tests;

/// <summary>What must hold of every method, checked on its own example.</summary>
public class EveryMethodTests
{
    public static TheoryData<string> Methods => [.. MethodCatalog.All.Select(method => method.Name)];

    [Theory]
    [MemberData(nameof(Methods))]
    public void Tiles_and_threads_change_nothing(string method)
    {
        var example = MethodCatalog.Find(method).Example;
        var (whole, tiled) = (LocalJob.Run(example, tileCells: 1_000_000), LocalJob.Run(example, tileCells: 37));

        foreach (var result in whole.Plan.Method.Results.Where(result => result.IsPublished))
        {
            // Only sums over the map may differ, by the order in which they were added.
            double tolerance = result.Extent == Extent.Cells ? 0 : 1e-9;
            int differing = whole
                .Values(result.Name)
                .Zip(tiled.Values(result.Name))
                .Count(pair =>
                    !pair.First.Equals(pair.Second)
                    && !(Math.Abs(pair.First - pair.Second) <= tolerance * (1 + Math.Abs(pair.First)))
                );
            Assert.True(differing == 0, $"{differing} values of {result.Name} differ.");
        }
        Assert.Equal(whole.Warnings, tiled.Warnings);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Results_are_listed_and_figures_can_be_drawn(string name)
    {
        var method = MethodCatalog.Find(name);
        var job = LocalJob.Run(method.Example);

        Assert.All(job.Plan.Method.Results.Where(result => result.IsPublished), result =>
            Assert.Contains(result.Name, method.Results.Select(kind => kind.Name))
        );
        Assert.NotEmpty(job.Summary.Figures);
        Assert.All(job.Summary.Figures, figure =>
            Assert.Contains(job.Values(figure.Result, [.. figure.Select]), double.IsFinite)
        );
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void The_filled_in_request_gives_the_same_scores(string name)
    {
        var example = MethodCatalog.Find(name).Example;
        var job = LocalJob.Run(example);

        var again = LocalJob.Run(example with { Requests = [.. example.Requests.SkipLast(1), job.Plan.Request] });

        Assert.Equal(
            job.Summary.Scores.SelectMany(row => row.Values),
            again.Summary.Scores.SelectMany(row => row.Values)
        );
    }
}
