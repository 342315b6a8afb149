using MathNet.Numerics.LinearAlgebra;
using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Terciles;

namespace Weighvane.Algorithms.Tests.Terciles;

public class RidgeLadderTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(9, 1)]
    [InlineData(60, 1e6)]
    [InlineData(60, 1e-12)]
    public void It_stops_at_the_rung_that_solving_each_in_full_does(int models, double unit)
    {
        var draws = new Draws(models);
        var anomalies = Matrix<double>.Build.Dense(30, models, (_, _) => draws.Normal());
        var a = unit * anomalies.TransposeThisAndMultiply(anomalies);
        var b = Vector<double>.Build.Dense(models, _ => unit * draws.Uniform() / models);
        var ladder = new RidgeLadder(models);
        for (int row = 0; row < models; row++)
        {
            ladder.Values[row] = System.Numerics.Vector.Create(b[row]);
            for (int column = 0; column <= row; column++)
            {
                ladder.Matrix[row * models + column] = System.Numerics.Vector.Create(a[row, column]);
            }
        }

        ladder.Solve();

        var identity = Matrix<double>.Build.DenseIdentity(models);
        var expected = Enumerable
            .Range(0, 100)
            .Select(rung => 0.05 * Math.Pow(1.25, rung) * a.Trace() / models)
            .Select(lambda => (a + lambda * identity).Solve(b + lambda / models))
            .First(weights => weights.Sum() is >= 0.9 and <= 1.05);
        Assert.All(Enumerable.Range(0, models), model => Assert.Equal(expected[model], ladder.Values[model][0], 1e-12));
    }
}
