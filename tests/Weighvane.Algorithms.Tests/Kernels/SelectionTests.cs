using System.Numerics;
using System.Runtime.InteropServices;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Tests.Kernels;

public class SelectionTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(17)]
    [InlineData(129)]
    [InlineData(1000)]
    [InlineData(4099)]
    public void Selection_gives_the_quantiles_of_the_sorted_sample(int count)
    {
        var draws = new Draws(count);
        Func<int, double>[] shapes =
        [
            _ => draws.Normal(),
            _ => draws.Below(3),
            i => i,
            i => -i,
            _ => 7,
            i => i < count / 16 ? 100 * draws.Normal() : draws.Normal(),
        ];
        foreach (double[] values in shapes.Select(shape => Enumerable.Range(0, count).Select(shape).ToArray()))
        {
            double[] sorted = [.. values.Order()];

            Assert.All([0, 0.05, 1.0 / 3, 0.5, 0.95, 1], level =>
                Assert.Equal(Sample.Quantile(sorted, level), Selection.Quantile(values.ToArray(), level))
            );

            // Each lane lacks a different number of the values, and the last lacks all.
            int Gaps(int lane) => lane == Vector<double>.Count - 1 ? count : lane * count / 9;
            double[] rows =
            [
                .. values.SelectMany(
                    (value, i) =>
                        Enumerable
                            .Range(0, Vector<double>.Count)
                            .Select(lane =>
                                i >= Gaps(lane) ? value
                                : i % 2 == 0 ? double.NaN
                                : double.NegativeInfinity
                            )
                ),
            ];
            var interval = Interval.Of(MemoryMarshal.Cast<double, Vector<double>>(rows.AsSpan()), 0.05);
            for (int lane = 0; lane < Vector<double>.Count; lane++)
            {
                double[] own = [.. values.Skip(Gaps(lane)).Order()];
                Assert.Equal(
                    (Sample.Quantile(own, 0.05), Sample.Quantile(own, 1 - 0.05), own.Length),
                    (interval.Low[lane], interval.High[lane], (int)interval.Count[lane])
                );
            }
        }
    }
}
