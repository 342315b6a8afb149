using Weighvane.Algorithms.Recalibration;
using Weighvane.Algorithms.Verification;
using Weighvane.Data.Arrays;
using Weighvane.Data.Time;

namespace Weighvane.Methods.Tests.Recalibration;

/// <summary>Other packages' numbers, and the DeFoReSt paper's findings.</summary>
public class OutsideValueTests
{
    private const string Holdout = "'crossValidation': 'holdout', 'learnUntil': '2017-06-18', 'resamples': 0";
    private const int Seeds = 12;

    [Fact] // R's crch 1.2-2, by minimum CRPS on the first 128 rows
    public void Emos_agrees_with_crch()
    {
        var job = Weekly().Run($"'algorithms': ['emos'], {Holdout}");

        Assert.Equal(0.906965636327, job.Values("crps")[0], 1e-4);
        Assert.Equal(11.9981716359, job.Values("mean")[128], 1e-3);
        Assert.Equal(2.72121836589, job.Values("sd")[128], 1e-3);
    }

    [Theory] // R's CSTools 5.3.0, on the second model's first 128 rows
    [InlineData("", "'models': ['model2']")]
    [InlineData(", 'perModel': true", "")]
    public void Variance_inflation_agrees_with_CSTools(string options, string prepare)
    {
        double[] expected =
        [
            12.5952850138,
            14.1001589976,
            8.94825093381,
            12.0132936649,
            9.86703766028,
            10.4443745678,
            4.63321142836,
            9.93015188526,
        ];

        var job = Weekly().Run($"'algorithms': ['variance-inflation'], {Holdout}{options}", prepare);

        Assert.Equal(expected, job.Values("members", "time:2017-06-19")[^8..], (left, right) =>
            Math.Abs(left - right) < 1e-7
        );
    }

    [Fact] // Pasternack et al. (2018), section 4.2.1
    public void With_high_predictability_DeFoReSt_is_nearly_perfect_far_ahead_of_drift_correction_and_reliable()
    {
        var job = Hindcast
            .Toy(0.8, Seeds)
            .Run("'algorithms': ['raw', 'drift', 'deforest'], 'crossValidation': 'block', 'resamples': 0");
        double[] deforest = BySeed(job, "crpss", "deforest"),
            drift = BySeed(job, "crpss", "drift"),
            raw = BySeed(job, "crpss", "raw"),
            perfect = PerfectSkill(job, 0.8);

        Assert.InRange(perfect.Average() - deforest.Average(), 0, 0.08);
        Assert.All(Enumerable.Range(0, Seeds), seed =>
            Assert.True(deforest[seed] > drift[seed] + 0.2 && drift[seed] > raw[seed])
        );
        Assert.All(job.Values("ess", "algorithm:deforest").Chunk(Seeds), lead =>
            Assert.InRange(lead.Average(), 0.8, 1.2)
        );
        Assert.InRange(job.Values("ess", "algorithm:drift", "lead:1").Average(), 0, 0.2);
        Assert.Contains("Not ranked despite a lower loss: deforest", job.Summary.Verdict, StringComparison.Ordinal);
    }

    [Fact] // Section 4.2.2
    public void With_low_predictability_DeFoReSt_is_near_climatology_and_still_ahead_of_drift_correction()
    {
        var job = Hindcast
            .Toy(0.2, Seeds)
            .Run("'algorithms': ['drift', 'deforest'], 'crossValidation': 'block', 'resamples': 0");
        double deforest = BySeed(job, "crpss", "deforest").Average();

        Assert.InRange(PerfectSkill(job, 0.2).Average() - deforest, 0, 0.12);
        Assert.True(deforest > BySeed(job, "crpss", "drift").Average());
        Assert.InRange(BySeed(job, "ess", "deforest").Average(), 0.8, 1.2);
    }

    private static double[] BySeed(LocalJob job, string score, string algorithm)
    {
        double[][] leads = [.. job.Values(score, $"algorithm:{algorithm}").Chunk(Seeds)];
        return [.. Enumerable.Range(0, Seeds).Select(seed => leads.Average(lead => lead[seed]))];
    }

    /// <summary>The mean CRPSS over the leads of N(signal, 1 − η²), against the same climatology as the job's.</summary>
    private static double[] PerfectSkill(LocalJob job, double eta)
    {
        double[] climate =
        [
            .. job.Values("crps", "algorithm:drift")
                .Zip(job.Values("crpss", "algorithm:drift"), (crps, skill) => crps / (1 - skill)),
        ];
        return
        [
            .. from seed in Enumerable.Range(0, Seeds)
            let toy = new ToyModel(eta, seed)
            select Enumerable
                .Range(0, ToyModel.Leads)
                .Average(lead =>
                    1
                    - Enumerable
                        .Range(lead, ToyModel.Starts)
                        .Average(year => Crps.Gaussian(toy.Signal(year), Math.Sqrt(1 - eta * eta), toy.Observed(year)))
                        / climate[lead * Seeds + seed]
                ),
        ];
    }

    private static Hindcast Weekly()
    {
        double[][] rows =
        [
            .. Tables.Lines("Recalibration", "weekly-ensembles.csv").Skip(1).Select(line => Tables.Numbers(line[1..])),
        ];
        var series = new Layout { Time = Tables.Every(1, TimeUnit.Weeks, new Stamp(2015, 1, 5), rows.Length) };
        return new Hindcast(
            MemoryDataset.Make(
                "f",
                series with
                {
                    Models = ["model1", "model2"],
                    Samples = Samples.Members(8),
                },
                (field, _) => rows[field.Time][1 + 8 * field.Model + field.Sample]
            ),
            MemoryDataset.Make("o", series, (field, _) => rows[field.Time][0])
        );
    }
}
