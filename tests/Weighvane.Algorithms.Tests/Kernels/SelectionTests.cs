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
        Func<int, double>[] shapes = [_ => draws.Normal(), _ => draws.Below(3), i => i, i => -i, _ => 7, i => i < count / 16 ? 100 * draws.Normal() : draws.Normal()];
        foreach (double[] values in shapes.Select(shape => Enumerable.Range(0, count).Select(shape).ToArray()))
        {
            double[] sorted = [.. values.Order()];

            Assert.All([0, 0.05, 1.0 / 3, 0.5, 0.95, 1], level => Assert.Equal(Sample.Quantile(sorted, level), Selection.Quantile(values.ToArray(), level)));
            Assert.Equal((Sample.Quantile(sorted, 0.05), Sample.Quantile(sorted, 1 - 0.05)), Selection.Interval(values, 0.05, new double[2 * count]));
        }
    }
}
