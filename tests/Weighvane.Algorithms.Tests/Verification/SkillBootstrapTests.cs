using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Verification;

namespace Weighvane.Algorithms.Tests.Verification;

public class SkillBootstrapTests
{
    [Theory]
    [InlineData(11, 3, 2, 4, 0)]
    [InlineData(17, 1, 1, 5, 0.1)]
    [InlineData(13, 5, 0, 1, 0)]
    [InlineData(19, 3, 4, 3, 0.2)]
    [InlineData(14, 31, 10, 2, 0.1)]
    public void It_matches_a_plain_loop(int starts, int members, int referenceMembers, int blockLength, double missing)
    {
        var world = new World(starts, members, referenceMembers, cells: 19, missing);
        var settings = new BootstrapSettings(blockLength, Resamples: 150, Seed: 3);

        var found = world.Run(settings);

        Assert.Equal(referenceMembers > 0 ? 5 : 2, found.GetLength(0));
        foreach (int cell in new[] { 0, 7, 18 })
        {
            var resampled = world.Plain(cell, settings);
            for (int score = 0; score < found.GetLength(0); score++)
            {
                double[] sorted = [.. resampled.Select(scores => scores[score]).Where(double.IsFinite).Order()];
                Assert.Equal(sorted.Count(value => value < 0) / (double)sorted.Length, found[score, cell].P);
                Assert.Equal(Sample.Quantile(sorted, 0.05), found[score, cell].Low, 1e-9);
                Assert.Equal(Sample.Quantile(sorted, 0.95), found[score, cell].High, 1e-9);
            }
        }
    }

    [Fact]
    public void A_cell_is_not_changed_by_one_bit_by_its_neighbours_or_their_gaps()
    {
        var world = new World(starts: 15, members: 3, referenceMembers: 7, cells: 21, missing: 0);
        (world.Forecast[2], world.Reference[21 * 9 + 5], world.Observed[21 * 4 + 19]) = (
            double.NaN,
            double.NaN,
            double.NaN
        );
        var settings = new BootstrapSettings(3, Resamples: 100);

        var together = world.Run(settings);

        Assert.All(Enumerable.Range(0, 21), cell =>
            Assert.Equal(
                Enumerable.Range(0, 5).Select(score => together[score, cell]),
                world.Run(settings, cell).Cast<Significance>()
            )
        );
    }

    [Fact]
    public void Draws_that_are_too_many_to_keep_come_out_the_same_on_every_pass()
    {
        var settings = new BootstrapSettings(4, Resamples: 5, Seed: 9);
        ResampleDraws kept = new(10, 3, 2, settings),
            redrawn = new(10, 3, 2, settings, mostKept: 0);

        for (int i = 0; i < 15; i++)
        {
            Resample expected = kept[i % 5],
                found = redrawn[i % 5];
            Assert.Equal(expected.Starts, found.Starts);
            Assert.Equal(expected.Members, found.Members);
            Assert.Equal(expected.ReferenceMembers, found.ReferenceMembers);
        }
    }

    [Fact]
    public void A_forecast_is_not_significantly_better_than_itself()
    {
        var world = new World(starts: 20, members: 1, referenceMembers: 0, cells: 1, missing: 0);

        var found = SkillBootstrap.Run(
            world.Forecast,
            world.Forecast,
            world.Observed,
            1,
            [0],
            new BootstrapSettings(2)
        );

        Assert.Equal(new Significance(1, 0, 0), found[(int)BootstrapScore.MsssVsReference, 0]);
    }

    // The share of 4000 cells without skill whose correlation has p < 0.05, give or take 0.4%. The manual quotes these rates.
    [Theory]
    [InlineData(46, 1, 1, 0, 0, 0.057)]
    [InlineData(46, 5, 1, 0, 0, 0.075)]
    [InlineData(46, 5, 10, 1, 0, 0.073)]
    [InlineData(46, 5, 10, 0, 0, 0.016)]
    [InlineData(10, 2, 10, 1, 0, 0.077)]
    [InlineData(46, 5, 10, 1, 0.75, 0.106)]
    public void About_one_no_skill_cell_in_twenty_is_rejected(
        int starts,
        int blockLength,
        int members,
        double sharedSignal,
        double memory,
        double rate
    )
    {
        const int Cells = 4000;
        var draws = new Draws(1);
        double[] Red(int width)
        {
            double[] values = new double[starts * width];
            for (int i = 0; i < values.Length; i++)
            {
                values[i] =
                    i < width
                        ? draws.Normal()
                        : memory * values[i - width] + Math.Sqrt(1 - memory * memory) * draws.Normal();
            }
            return values;
        }
        double[] observed = Red(Cells),
            signal = Red(Cells);
        double[] forecast =
        [
            .. Red(members * Cells)
                .Select((noise, i) => noise + sharedSignal * signal[i / (members * Cells) * Cells + i % Cells]),
        ];

        var found = SkillBootstrap.Run(
            forecast,
            [],
            observed,
            Cells,
            [.. Enumerable.Range(0, Cells)],
            new BootstrapSettings(blockLength)
        );

        double Rate(BootstrapScore score) =>
            Enumerable.Range(0, Cells).Count(cell => found[(int)score, cell].P < 0.05) / (double)Cells;
        Assert.Equal(rate, Rate(BootstrapScore.Correlation), 0.005);
        Assert.InRange(Rate(BootstrapScore.Msss), 0, 0.02);
    }

    private sealed class World
    {
        private readonly int starts,
            cells;

        public World(int starts, int members, int referenceMembers, int cells, double missing)
        {
            (this.starts, this.cells) = (starts, cells);
            var draws = new Draws(starts);
            double[] truth = [.. Enumerable.Range(0, starts * cells).Select(_ => draws.Normal())];
            double[] Make(int size, double skill) =>
                [
                    .. Enumerable
                        .Range(0, starts * size * cells)
                        .Select(i =>
                            draws.Uniform() < missing
                                ? double.NaN
                                : 280 + skill * truth[i / (size * cells) * cells + i % cells] + draws.Normal()
                        ),
                ];
            (Forecast, Reference, Observed) = (Make(members, 0.5), Make(referenceMembers, 0.2), Make(1, 2));
        }

        public double[] Forecast { get; }

        public double[] Reference { get; }

        public double[] Observed { get; }

        public Significance[,] Run(BootstrapSettings settings, int? cell = null) =>
            SkillBootstrap.Run(
                Forecast,
                Reference,
                Observed,
                cells,
                cell is null ? [.. Enumerable.Range(0, cells)] : [cell.Value],
                settings
            );

        /// <summary>The five scores of every resample, from the resampled data themselves.</summary>
        public List<double[]> Plain(int cell, BootstrapSettings settings)
        {
            var (draws, b) = (new Draws(settings.Seed), settings.BlockLength);
            double[] Means(double[] ensemble, List<int> picked)
            {
                int size = ensemble.Length / Observed.Length;
                return
                [
                    .. picked.Select(start =>
                        Enumerable
                            .Range(0, size)
                            .Select(_ => ensemble[(start * size + draws.Below(size)) * cells + cell])
                            .Where(double.IsFinite)
                            .DefaultIfEmpty(double.NaN)
                            .Average()
                    ),
                ];
            }
            return
            [
                .. Enumerable
                    .Range(0, settings.Resamples)
                    .Select(_ =>
                    {
                        var picked = Enumerable
                            .Range(0, (starts + b - 1) / b)
                            .SelectMany(_ => Enumerable.Range(draws.Below(starts - b + 1), b))
                            .ToList()
                            .GetRange(0, starts);
                        double[] h = Means(Forecast, picked),
                            p = Means(Reference, picked),
                            o = [.. picked.Select(start => Observed[start * cells + cell])];
                        var (own, shared, rival) = (Score(h, h, o), Score(h, p, o), Score(p, h, o));
                        return new[]
                        {
                            own.R,
                            own.Msss,
                            (shared.Msss - rival.Msss) / (1 - rival.Msss),
                            shared.R - rival.R,
                            Math.Abs(rival.Bias) - Math.Abs(shared.Bias),
                        };
                    }),
            ];
        }

        private static (double R, double Bias, double Msss) Score(double[] forecast, double[] other, double[] observed)
        {
            var pairs = Enumerable
                .Range(0, observed.Length)
                .Where(i => double.IsFinite(forecast[i] + other[i] + observed[i]))
                .Select(i => (H: forecast[i], O: observed[i]))
                .ToList();
            if (pairs.Count < 3 || pairs.All(pair => pair.O == pairs[0].O))
            {
                return (double.NaN, double.NaN, double.NaN);
            }
            double meanH = pairs.Average(pair => pair.H),
                meanO = pairs.Average(pair => pair.O);
            pairs = pairs.ConvertAll(pair => (pair.H - meanH, pair.O - meanO));
            double hh = pairs.Sum(pair => pair.H * pair.H),
                oo = pairs.Sum(pair => pair.O * pair.O),
                r = pairs.Sum(pair => pair.H * pair.O) / Math.Sqrt(hh * oo);
            return (r, r - Math.Sqrt(hh / oo), 1 - pairs.Sum(pair => (pair.H - pair.O) * (pair.H - pair.O)) / oo);
        }
    }
}
