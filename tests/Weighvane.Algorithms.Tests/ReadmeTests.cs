using Weighvane.Algorithms.Sequential;

namespace Weighvane.Algorithms.Tests;

/// <summary>Runs the example of the package's README.</summary>
public class ReadmeTests
{
    [Fact]
    public void The_example_does_what_its_comments_say()
    {
        // The example begins.
        var combiner = new Combiner(models: 3);

        double monday = combiner.Blend(20.0, 23.0, 26.0); // 23: the models start with equal weights
        combiner.Observe(21.0);

        double tuesday = combiner.Blend(18.0, 21.0, 25.0); // 18: so far only the first model has helped
        combiner.Observe(19.0);

        double wednesday = combiner.Blend(17.0, 20.0, double.NaN); // the third model is absent
        IReadOnlyList<double> weights = combiner.Weights; // one for each model, summing to 1
        // The example ends.

        Assert.Equal(23, monday, 1e-12);
        Assert.Equal(18, tuesday, 1e-12);
        Assert.InRange(wednesday, 17, 20);
        Assert.Equal(3, weights.Count);
        Assert.Equal(1, weights.Sum(), 1e-12);
    }

    [Fact]
    public void The_readme_shows_the_code_that_is_run()
    {
        string[] run = LinesBetween("ReadmeTests.txt", "// The example begins.", "// The example ends.");

        string[] shown = LinesBetween("README.md", "```csharp", "```");

        Assert.NotEmpty(run);
        Assert.Equal([$"using {typeof(Combiner).Namespace};", "", .. run], shown);
    }

    private static string[] LinesBetween(string file, string first, string last)
    {
        string path = Path.Combine(AppContext.BaseDirectory, "Readme", file);
        var lines = File.ReadLines(path).Select(line => line.Trim());
        var afterFirst = lines.SkipWhile(line => line != first).Skip(1);
        return [.. afterFirst.TakeWhile(line => line != last)];
    }
}
