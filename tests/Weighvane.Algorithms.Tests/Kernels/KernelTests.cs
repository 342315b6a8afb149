using System.Numerics;
using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Verification;

namespace Weighvane.Algorithms.Tests.Kernels;

public class KernelTests
{
    [Fact] // SplitMix64 from seed 0 begins 0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4, 0x06C45D188009454F.
    public void Draws_are_the_top_bits_of_splitmix()
    {
        var draws = new Draws(0);
        Assert.Equal([0xE220, 0x6E78, 0x06C4], new[] { draws.Below(65536), draws.Below(65536), draws.Below(65536) });
    }

    [Theory]
    [InlineData(3, 10)]
    [InlineData(1003, 7)]
    [InlineData(1003, int.MaxValue)]
    public void Draws_by_the_vector_are_those_made_one_by_one(int count, int bound)
    {
        Draws together = new(5),
            singly = new(5);
        ulong[] drawn = new ulong[count];

        together.Fill(drawn, bound);

        Assert.Equal([.. drawn.Select(_ => (ulong)singly.Below(bound))], drawn);
        Assert.Equal(singly.Uniform(), together.Uniform());
    }

    [Fact]
    public void Vector_exponential_matches_the_scalar_one()
    {
        var draws = new Draws(1);
        for (int i = 0; i < 100_000; i++)
        {
            double x = (draws.Uniform() - 0.5) * (i % 2 == 0 ? 1400 : 4);
            Assert.Equal(1, Powers.OfE(Vector.Create(x))[0] / Math.Exp(x), 7e-16);
        }
    }

    [Fact] // By hand: mean distance 4/3; the pairs' distances sum to 12.
    public void The_log_matches_the_librarys_near_one_and_far_from_it()
    {
        var draws = new Draws(1);
        foreach (double reach in new[] { 1e-9, 0.4, 690 })
        {
            for (int trial = 0; trial < 2000; trial++)
            {
                double x = Math.Exp(reach * (2 * draws.Uniform() - 1));
                Assert.Equal(1, Powers.Log(Vector.Create(x))[0] / Math.Log(x), 7e-16);
            }
        }

        Assert.Equal(0, Powers.Log(Vector<double>.One)[0]);
    }

    [Fact]
    public void Ensemble_crps_subtracts_half_the_spread()
    {
        var (plain, fair) = Crps.Ensemble([1, 2, 4], 3);
        Assert.Equal(4.0 / 3 - 12.0 / 18, plain, 1e-15);
        Assert.Equal(4.0 / 3 - 12.0 / 12, fair, 1e-15);
    }

    [Fact] // By hand: 2φ(0) − 1/√π = (√2 − 1)/√π.
    public void Gaussian_crps_at_the_mean_scales_with_the_spread() =>
        Assert.Equal(3 * (Math.Sqrt(2) - 1) / Math.Sqrt(Math.PI), Crps.Gaussian(5, 3, 5), 1e-15);

    [Fact]
    public void Quantiles_interpolate_and_skip_gaps() =>
        Assert.Equal(3, Sample.Quantile(Sample.Sorted([4, double.NaN, 1, 2], 4, 1, new double[4]), 0.75));

    [Fact]
    public void Powers_of_two_are_accurate_to_the_last_digits()
    {
        Assert.Equal(1, Powers.OfTwo(Vector<double>.Zero)[0]);
        Assert.All(Enumerable.Range(0, 20_000).Select(i => -i * 0.04999), x =>
            Assert.InRange(Powers.OfTwo(Vector.Create(x))[0] / double.Exp2(x), 1 - 9e-16, 1 + 9e-16)
        );
    }

    [Fact]
    public void The_shorter_power_of_two_has_ten_digits() =>
        Assert.All(Enumerable.Range(-10_000, 20_000).Select(i => i * 0.04999), x =>
            Assert.InRange(Powers.OfTwoToTenDigits(Vector.Create(x))[0] / double.Exp2(x), 1 - 2e-10, 1 + 2e-10)
        );
}
