using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Oracles;

namespace Weighvane.Algorithms.Tests.Oracles;

public class PinballOracleTests
{
    private static readonly double[] Levels = [0.1, 0.5, 0.9];

    [Fact] // R, quantreg 5.94, without intercept
    public void Linear_matches_quantreg() =>
        Assert.Equal(
            [0.103839042746, 0.233407071217, 0.113344146861],
            Losses(false, Sample("experts.csv"), Sample("observed.csv")),
            Within(1e-9)
        );

    [Fact] // SciPy 1.10.1, linprog
    public void Convex_matches_linprog() =>
        Assert.Equal(
            [0.13834573187, 0.234514835746, 0.118885757855],
            Losses(true, Sample("experts.csv"), Sample("observed.csv")),
            Within(1e-9)
        );

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void No_vertex_is_better_even_with_ties_and_few_rows(bool convex)
    {
        var draws = new Draws(1);
        for (int trial = 0; trial < 150; trial++)
        {
            int rows = 1 + draws.Below(9),
                count = 1 + draws.Below(3);
            double[] Values(int length) =>
                [.. Enumerable.Range(0, length).Select(_ => trial % 2 == 0 ? draws.Below(3) : draws.Normal())];
            double[] experts = Values(rows * count),
                observed = Values(rows);

            var vertices = Vertices(convex, experts, observed);

            Assert.Equal(
                Levels.Select(level => vertices.Min(weights => Loss(experts, observed, level, weights))),
                Losses(convex, experts, observed),
                Within(1e-10)
            );
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Copies_and_blends_of_experts_change_no_loss(bool convex)
    {
        double[] experts = Sample("experts.csv"),
            observed = Sample("observed.csv");
        double[] padded =
        [
            .. experts.Chunk(5).SelectMany(row => (double[])[(row[0] + 2 * row[3]) / 3, .. row, .. row]),
        ];

        Assert.Equal(Losses(convex, experts, observed), Losses(convex, padded, observed), Within(1e-11));
    }

    [Theory]
    [InlineData(false, 1e-9)]
    [InlineData(true, 1e-9)]
    [InlineData(false, 1e12)]
    [InlineData(true, 1e12)]
    public void Units_only_scale_the_loss(bool convex, double factor)
    {
        double[] experts = Sample("experts.csv"),
            observed = Sample("observed.csv");

        double[] scaled = Losses(
            convex,
            [.. experts.Select(value => value * factor)],
            [.. observed.Select(value => value * factor)]
        );

        Assert.Equal(Losses(convex, experts, observed), scaled.Select(loss => loss / factor), Within(1e-11));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_exact_blend_is_recovered_from_many_experts(bool convex)
    {
        var draws = new Draws(2);
        double[] experts = [.. Enumerable.Range(0, 500 * 40).Select(_ => 280 + draws.Normal())];
        double[] blend = [0.25, 0, 0.75, .. new double[37]];

        double[][] weights = Weights(
            convex,
            experts,
            [.. experts.Chunk(40).Select(row => TensorPrimitives.Dot(row, blend))]
        );

        Assert.All(weights, found => Assert.Equal(blend, found, Within(1e-9)));
    }

    [Fact]
    public void No_rows_give_missing_weights()
    {
        double[] weights = new double[2];
        PinballOracle.Convex([], [], [0.5], weights);
        Assert.All(weights, weight => Assert.True(double.IsNaN(weight)));
    }

    [Fact]
    public void Gaps_wrong_shapes_and_impossible_levels_are_refused()
    {
        Assert.Throws<ArgumentException>(() => PinballOracle.Linear([1, double.NaN], [1], [0.5], new double[2]));
        Assert.Throws<ArgumentException>(() => PinballOracle.Linear([1, 2], [1], [0.5], new double[3]));
        Assert.Throws<ArgumentOutOfRangeException>(() => PinballOracle.Convex([1, 2], [1], [1], new double[2]));
    }

    private static double[][] Weights(bool convex, double[] experts, double[] observed)
    {
        int count = experts.Length / observed.Length;
        double[] weights = new double[Levels.Length * count];
        if (convex)
        {
            PinballOracle.Convex(experts, observed, Levels, weights);
            Assert.All(weights.Chunk(count), level =>
                Assert.True(level.Min() >= 0 && Math.Abs(level.Sum() - 1) < 1e-14)
            );
        }
        else
        {
            PinballOracle.Linear(experts, observed, Levels, weights);
        }
        return [.. weights.Chunk(count)];
    }

    private static double[] Losses(bool convex, double[] experts, double[] observed) =>
        [
            .. Levels.Zip(Weights(convex, experts, observed), (level, weights) =>
                Loss(experts, observed, level, weights)
            ),
        ];

    private static double Loss(double[] experts, double[] observed, double level, double[] weights) =>
        experts
            .Chunk(weights.Length)
            .Zip(observed, (row, y) => TensorPrimitives.Dot(row, weights) - y)
            .Average(error => ((error > 0 ? 1 : 0) - level) * error);

    /// <summary>Every point that is fixed by rows fitted exactly, weights of 0 and, if convex, the sum.</summary>
    private static List<double[]> Vertices(bool convex, double[] experts, double[] observed)
    {
        int count = experts.Length / observed.Length;
        List<(double[] Row, double Value)> conditions =
        [
            .. experts.Chunk(count).Zip(observed),
            .. CreateMatrix.DenseIdentity<double>(count).ToRowArrays().Select(row => (row, 0.0)),
        ];
        (double[] Row, double Value)[] sum = convex ? [([.. Enumerable.Repeat(1.0, count)], 1)] : [];
        return
        [
            .. from subset in Enumerable.Range(0, 1 << conditions.Count)
            where int.PopCount(subset) == count - sum.Length
            let held = conditions.Where((_, i) => (subset >> i & 1) == 1).Concat(sum).ToList()
            let matrix = CreateMatrix.DenseOfRowArrays(held.Select(condition => condition.Row))
            where Math.Abs(matrix.Determinant()) > 1e-9
            let weights = matrix
                .Solve(CreateVector.DenseOfEnumerable(held.Select(condition => condition.Value)))
                .ToArray()
            where !convex || weights.Min() > -1e-12
            select weights,
        ];
    }

    private static double[] Sample(string file) => [.. SampleFiles.Rows("Oracles", file).SelectMany(row => row)];

    private static Func<double, double, bool> Within(double tolerance) =>
        (expected, actual) => Math.Abs(expected - actual) <= tolerance;
}
