using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;
using Weighvane.Data.Space;
using Weighvane.Methods.Comparison;
using static Weighvane.Methods.Tests.Tables;

namespace Weighvane.Methods.Tests.Comparison;

/// <summary>The contest as other methods use it, among their algorithms.</summary>
public class ContestTests
{
    private static readonly Axis Algorithms = Axis.Text("algorithm", ["oracle", "learner", "equal", "other"]);

    [Fact]
    public void An_oracle_is_tested_but_never_named_as_the_best()
    {
        var outcome = Hold([1, 10, 20, 15]);

        Assert.Matches(
            @"^learner is best: its mean error, [\d.]+, is [45][\d.]+% below that of equal\. That is significant",
            outcome.Verdict
        );
        Assert.EndsWith("holds only oracle (which sees the future).", outcome.Verdict);
    }

    [Fact]
    public void A_reference_that_wins_is_measured_against_the_next_best() =>
        Assert.Matches("^Nothing beats equal: .* below that of other, the next best", Hold([1, 20, 10, 15]).Verdict);

    [Fact]
    public void A_contestant_with_under_half_the_starts_does_not_shorten_the_test()
    {
        var outcome = Hold([1, 10, 20, 2], (contestant, start) => contestant < 3 || start >= 25);

        Assert.Equal(40, outcome.Leads[0].Starts.Length);
        Assert.Null(outcome.InConfidenceSet(3, 0));
        Assert.StartsWith("learner is best", outcome.Verdict);
    }

    [Theory]
    [InlineData(0, "Nothing could be scored")]
    [InlineData(1, "Only forecasts that saw their own observations")]
    [InlineData(2, "Only learner can be ranked")]
    public void With_too_few_contestants_the_verdict_says_so(int present, string verdict) =>
        Assert.StartsWith(verdict, Hold([1, 10, 20, 2], (contestant, _) => contestant < present).Verdict);

    [Theory]
    [InlineData(1, Extent.Map)]
    [InlineData(50, Extent.Cells)]
    [InlineData(51, Extent.Overall)]
    public void Up_to_fifty_stations_are_tested_one_by_one(int stations, Extent extent) =>
        Assert.All(
            new Contest(
                StudyAt(new Stations([.. Enumerable.Range(0, stations).Select(station => $"{station}")])),
                new ComparisonOptions(),
                Algorithms,
                "mean error"
            ).Results.Where(result => result.IsPublished),
            result => Assert.Equal(extent, result.Extent)
        );

    private static Study StudyAt(Places places) =>
        new(
            [MemoryDataset.Make("f", Yearly(40) with { Places = places }, (_, _) => 0)],
            null,
            null,
            new PrepareOptions(),
            new StudyNeeds { Observations = false }
        );

    private static ContestOutcome Hold(double[] means, Func<int, int, bool>? present = null)
    {
        var study = StudyAt(new Nowhere());
        var contest = new Contest(study, new ComparisonOptions { McsResamples = 200 }, Algorithms, "mean error")
        {
            Reference = "equal",
            Oracles = ["oracle"],
        };
        var output = new TileOutput(1, 1);
        contest.Add(new Tile(study, 0, 1), output, 0, (contestant, start) =>
            new[]
            {
                present?.Invoke(contestant, start) ?? true ? means[contestant] + Noise(contestant, start) : double.NaN,
            }
        );
        return contest.Finish(
            new WholeResults(study, 1, (result, first, rows, into) =>
                output.All(result).AsSpan(first, rows).CopyTo(into)
            )
        );
    }
}
