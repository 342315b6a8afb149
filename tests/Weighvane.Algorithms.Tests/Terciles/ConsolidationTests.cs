using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Terciles;

namespace Weighvane.Algorithms.Tests.Terciles;

public class ConsolidationTests
{
    private const int Years = 20,
        Rows = 3,
        Columns = 4,
        Cells = Rows * Columns;

    private static readonly TercileAlgorithm[] Algorithms = Enum.GetValues<TercileAlgorithm>();
    private static readonly int[] Categories = [0, 1, 2];
    private static readonly TercileStart[] Starts =
    [
        .. Enumerable.Range(0, Years).Select(year => new TercileStart(year, 1990 + year)),
    ];

    [Theory] // The benchmarks' baseline/terciles.py, hindcast(…, seed=11), with NumPy 1.24.2 and SciPy 1.10.1; the p-value from numpy.linalg.lstsq and scipy.stats.f
    [InlineData(
        TercileDistribution.Gaussian,
        0.55734646483578,
        new[] { 0.2261130082715, 0.2076769492342, 0.2129256044375, 0.1984547639864, 0.2103354040463 },
        new[] { 0.1575067493522, 0.2834860831945, 0.2410950336887, 0.3137948577945, 0.2567807655335 }
    )]
    [InlineData(
        TercileDistribution.Gamma,
        0.2515791203420585,
        new[] { 0.2163629696197, 0.2172030893203, 0.2178595864201, 0.1990604786216, 0.213683041537 },
        new[] { 0.2073783889029, 0.2745461408248, 0.2363242888169, 0.2950065954975, 0.2290369967166 }
    )]
    public void Scores_match_numpy(TercileDistribution distribution, double unequalP, double[] brier, double[] tpac)
    {
        var data = Rain(change: (column, year, cell, value) => column == 4 && cell == 0 ? double.NaN : value);

        var result = Consolidation.Run(data, Starts, new TercileSettings { Distribution = distribution, Seed = 11 });

        Assert.Equal(TercileStatus.NoObservations, result.Status[0]);
        Assert.Equal(
            brier,
            Algorithms.Select(algorithm =>
                Categories.SelectMany(category => result.Brier(algorithm, category)[1..].ToArray()).Average()
            ),
            Close
        );
        Assert.Equal(
            tpac,
            Algorithms.Select(algorithm =>
                Categories.SelectMany(category => result.Tpac(algorithm, category)[1..].ToArray()).Average()
            ),
            Close
        );
        Assert.Equal(unequalP, result.UnequalP(2)[5], 1e-12);
    }

    [Theory]
    [InlineData(TercileDistribution.Gaussian, 1)]
    [InlineData(TercileDistribution.Gamma, 6)]
    [InlineData(TercileDistribution.Empirical, 11)]
    public void With_gaps_ties_and_a_live_start_it_matches_the_plain_loop(TercileDistribution distribution, int cell)
    {
        var draws = new Draws(3);
        var data = Rain(
            change: (column, year, _, value) =>
                draws.Below(12) == 0 || (column == 0 && year < 4) || (column < 4 && year == 9)
                    ? double.NaN
                    : Math.Round(value, 1)
        );
        const int Live = Years - 1;

        var result = Consolidation.Run(
            data,
            [.. Starts[..Live], Starts[Live] with { Verifies = false }],
            new TercileSettings
            {
                Distribution = distribution,
                MinYears = 10,
                Seed = 4,
            }
        );

        Assert.All(result.Status, status => Assert.Equal(TercileStatus.Fitted, status));
        int[][] trainings = [.. PlainConsolidation.TrainingYears(Live, seed: 4), [.. Enumerable.Range(0, Live)]];
        var folds = trainings.Select(training => new PlainConsolidation(data, distribution, training)).ToList();
        foreach (int category in Categories)
        {
            double[][][] fits =
            [
                .. folds.Zip(trainings, (fold, training) => fold.Fit(data.Targets[cell], category, training)),
            ];
            int[] nested = [.. folds.Select(fold => fold.NestedChoice(data.Targets[cell], category))];
            double Forecast(int year, int weighting) =>
                folds[year].Forecast(fits[year][weighting], category, year, cell);
            double[] brier =
            [
                .. Categories.Select(weighting =>
                    Enumerable
                        .Range(0, Live)
                        .Select(year =>
                            Math.Pow(Forecast(year, weighting) - folds[year].Anomaly(4, category, year, cell), 2)
                        )
                        .Where(double.IsFinite)
                        .Average()
                ),
            ];
            int chosen = Array.FindIndex(brier, score => score <= brier.Min() + 1e-12);

            foreach (var algorithm in Algorithms)
            {
                int Weighting(int year) =>
                    algorithm switch
                    {
                        TercileAlgorithm.Nested => nested[year],
                        TercileAlgorithm.Consolidated => chosen,
                        _ => (int)algorithm,
                    };
                Assert.Equal(
                    Starts.Select(start => Forecast(start.Row, Weighting(start.Row))),
                    Starts.Select(start => result.Anomaly(algorithm, category, start.Row)[cell]),
                    Close
                );
                Assert.Equal(
                    fits[Live][Weighting(Live)],
                    Enumerable.Range(0, 4).Select(model => result.Weight(algorithm, category, model)[cell]),
                    Close
                );
                Assert.Equal(Weighting(Live), result.Choice(algorithm, category)[cell]);
            }
            Assert.Equal(brier[chosen], result.Brier(TercileAlgorithm.Consolidated, category)[cell], 1e-12);
            Assert.All(Enumerable.Range(0, 4), model =>
                Assert.Equal(
                    fits[..Live].Average(fit => fit[chosen][model] == 0 ? 1 : 0),
                    result.Elimination(category, model)[cell],
                    1e-12
                )
            );
        }
    }

    [Theory]
    [InlineData(TercileDistribution.Gaussian)]
    [InlineData(TercileDistribution.Gamma)]
    [InlineData(TercileDistribution.Empirical)]
    public void The_cells_that_share_a_vector_change_no_bit(TercileDistribution distribution)
    {
        var (data, settings) = (Rain(), new TercileSettings { Distribution = distribution });
        var together = Consolidation.Run(data, Starts, settings);

        Assert.All(data.Targets, target =>
            Assert.Equal(
                Numbers(together, target.Cell),
                Numbers(Consolidation.Run(data with { Targets = [target] }, Starts, settings), 0)
            )
        );
    }

    [Fact]
    public void Only_consolidated_sees_the_observations_of_the_year_that_it_forecasts()
    {
        // Two starts a year: neither may train the other.
        TercileStart[] starts = [.. Starts.Select(start => start with { Year = start.Row / 2 })];
        var settings = new TercileSettings { MinYears = 10 };

        var before = Consolidation.Run(Rain(), starts, settings);
        var after = Consolidation.Run(
            Rain(change: (column, year, _, value) => column == 4 && year / 2 == 3 ? 1.2 - value : value),
            starts,
            settings
        );

        bool Changed(TercileAlgorithm algorithm) =>
            Categories.Any(category =>
                !before.Anomaly(algorithm, category, 7).SequenceEqual(after.Anomaly(algorithm, category, 7))
            );
        Assert.Equal([TercileAlgorithm.Consolidated], Algorithms.Where(Changed));
    }

    [Fact]
    public void Identical_models_share_the_weight_evenly()
    {
        var data = Rain();

        var result = Consolidation.Run(
            data with
            {
                Models = [.. Enumerable.Repeat(data.Models[0], 6)],
            },
            Starts,
            new TercileSettings()
        );

        foreach (
            var (algorithm, category) in Algorithms.SelectMany(algorithm =>
                Categories.Select(category => (algorithm, category))
            )
        )
        {
            Assert.All(result.Weight(algorithm, category, 0).ToArray(), weight =>
                Assert.InRange(6 * weight, 0.9, 1.05)
            );
            Assert.Equal(
                result.Weight(algorithm, category, 0).ToArray(),
                result.Weight(algorithm, category, 5).ToArray(),
                Close
            );
            Assert.All(result.UnequalP(category).ToArray(), p => Assert.Equal(1, p));
        }
    }

    [Theory] // SciPy 1.10.1, scipy.special.gammaincinv
    [InlineData(0.02, 1.0 / 3, 7.949336173229179e-25)]
    [InlineData(0.3, 0.001, 6.972699096783344e-11)]
    [InlineData(0.99, 2.0 / 3, 1.0863018589187976)]
    [InlineData(1, 1e-9, 1.0000000004999997e-09)]
    [InlineData(1.01, 2.0 / 3, 1.1109118498935173)]
    [InlineData(2.5, 1.0 / 3, 1.6081882787576927)]
    [InlineData(7, 1e-16, 0.017545135056456294)]
    [InlineData(40, 2.0 / 3, 42.44021358926481)]
    [InlineData(999, 1.0 / 3, 985.1171253716599)]
    [InlineData(1000, 2.0 / 3, 1013.3467414315667)]
    [InlineData(300000, 1.0 / 3, 299763.8095996293)]
    public void Gamma_quantiles_match_scipy(double shape, double level, double expected) =>
        Assert.Equal(1, new GammaQuantile(shape).At(level) / expected, 1e-12);

    [Theory] // By hand: the excess is shared equally among those above the floor.
    [InlineData(0.5, 0.3, 0.2, 0.5, 0.3, 0.2, -1)]
    [InlineData(0.3, 0.4, 0.6, 0.2, 0.3, 0.5, 1)]
    [InlineData(0.2, 0.3, 0.2, 0.3, 0.4, 0.3, 0)]
    [InlineData(0.7, 0, 0.5, 0.595, 0.01, 0.395, double.NaN)]
    [InlineData(-0.02, 0, 1.03, 0.01, 0.01, 0.98, 1)]
    [InlineData(0.34, 0.32, 0.34, 0.34, 0.32, 0.34, double.NaN)]
    public void Outlooks_are_the_nearest_proper_triples(
        double below,
        double near,
        double above,
        double issuedBelow,
        double issuedNear,
        double issuedAbove,
        double likeliest
    )
    {
        var outlook = TercileOutlook.FromAnomalies(below - 1.0 / 3, near - 1.0 / 3, above - 1.0 / 3);

        Assert.Equal(
            [issuedBelow, issuedNear, issuedAbove, likeliest],
            [outlook.Below, outlook.Near, outlook.Above, outlook.Likeliest],
            Close
        );
    }

    [Fact]
    public void Arrays_of_the_wrong_shape_are_refused()
    {
        var (data, settings) = (Rain(), new TercileSettings());

        Assert.Throws<ArgumentException>(() =>
            Consolidation.Run(data with { Models = [data.Models[0] with { Samples = 3 }] }, Starts, settings)
        );
        Assert.Throws<ArgumentException>(() =>
            Consolidation.Run(data with { Targets = [new TercileTarget(0, [1])] }, Starts, settings)
        );
        Assert.Throws<ArgumentException>(() => Consolidation.Run(data, [new TercileStart(Years, 0)], settings));
    }

    private static bool Close(double expected, double actual) =>
        expected.Equals(actual) || Math.Abs(expected - actual) < 1e-11;

    private static List<double> Numbers(ConsolidationResult result, int target) =>
        [
            .. from algorithm in Algorithms
            from category in Categories
            from number in Starts
                .Select(start => result.Anomaly(algorithm, category, start.Row)[target])
                .Concat([
                    result.Tpac(algorithm, category)[target],
                    result.Weight(algorithm, category, 1)[target],
                    result.UnequalP(category)[target],
                ])
            select number,
        ];

    /// <summary>Four models of falling skill and different sizes, with some zeros. Column 4 is the observations.</summary>
    private static TercileData Rain(Func<int, int, int, double, double>? change = null)
    {
        var draws = new Draws(5);
        double[] signal = [.. Enumerable.Range(0, Years * Cells).Select(_ => draws.Below(1_000_000) / 1e6)];
        double[] Make(int column, double skill, int members, double dryness) =>
            [
                .. from year in Enumerable.Range(0, Years)
                from member in Enumerable.Range(0, members)
                from cell in Enumerable.Range(0, Cells)
                let value = Math.Max(skill * signal[year * Cells + cell] + draws.Below(1_000_000) / 1e6 - dryness, 0)
                select change?.Invoke(column, year, cell, value) ?? value,
            ];
        return new TercileData(
            Cells,
            Make(4, 1, 1, 0.4),
            [
                .. new (double Skill, int Members)[] { (1, 7), (0.5, 4), (0.3, 1), (0, 5) }.Select(
                    (model, column) => new TercileModel(Make(column, model.Skill, model.Members, 0.2), model.Members)
                ),
            ],
            [
                .. Enumerable
                    .Range(0, Cells)
                    .Select(cell => new TercileTarget(
                        cell,
                        [
                            .. Enumerable
                                .Range(0, Cells)
                                .Where(other =>
                                    Math.Abs(other / Columns - cell / Columns) < 2
                                    && Math.Abs(other % Columns - cell % Columns) < 2
                                ),
                        ]
                    )),
            ]
        );
    }
}
