using System.Numerics.Tensors;

namespace Weighvane.Algorithms.Comparison;

/// <summary>
/// Tests whether a series of gains has a mean above 0, where the gains may persist from one to the next. The variance of
/// the mean comes from the series' B slowest cosines, and the statistic is Student's on B degrees of freedom: the
/// equal-weighted cosine test of Lazarus, Lewis, Stock and Watson (2018). Unlike Diebold and Mariano's, it keeps its
/// level where errors last longer than the horizon.
/// </summary>
/// <remarks>
/// Two choices are ours, made by simulation on series of 20 to 300 terms. With ρ the autocorrelation at lag 1, each
/// cosine's square is raised by the amount that an AR(1) spectrum falls from frequency 0 to its own. And B is
/// n over 1.5(1 + ρ)/(1 − ρ), kept from 4 to 16, and at most n^⅔ and n over the horizon.
/// </remarks>
internal sealed class CosineTest(int length, int horizon)
{
    private const int MinCosines = 4;
    private const int MaxCosines = 16;
    private const double MemoriesPerCosine = 1.5;
    private const double MaxAutocorrelation = 0.97;

    private readonly List<double[]> cosines = [];

    /// <returns>The statistic is NaN where the series is shorter than twice the horizon.</returns>
    public StudentStatistic Of(ReadOnlySpan<double> gains)
    {
        if (length < 2 * horizon)
        {
            return new StudentStatistic(double.NaN, 1);
        }

        double mean = TensorPrimitives.Average(gains);
        double[] centred = Series.Centred(gains);
        double autocorrelation = AutocorrelationOf(centred);
        int count = CosinesFor(autocorrelation);
        double variance = 0;
        for (int index = 0; index < count; index++)
        {
            double projection = TensorPrimitives.Dot<double>(centred, Cosine(index));
            variance += projection * projection * SpectralFall(autocorrelation, index) / count;
        }

        if (variance == 0)
        {
            return new StudentStatistic(mean > 0 ? double.PositiveInfinity : double.NegativeInfinity, count);
        }

        return new StudentStatistic(mean / Math.Sqrt(variance / length), count);
    }

    private double AutocorrelationOf(double[] centred)
    {
        double variance = Series.Autocovariance(centred, 0);
        double estimate = variance > 0 ? Series.Autocovariance(centred, 1) / variance : 0;

        // A short series understates its autocorrelation by about (1 + 3ρ)/n (Kendall 1954).
        return Math.Clamp(estimate + (1 + 3 * estimate) / length, 0, MaxAutocorrelation);
    }

    private int CosinesFor(double autocorrelation)
    {
        double memory = (1 + autocorrelation) / (1 - autocorrelation);
        double byMemory = Math.Clamp(length / (MemoriesPerCosine * memory), MinCosines, MaxCosines);
        double byLength = Math.Min(length / horizon, Math.Cbrt((double)length * length));
        return (int)Math.Min(byMemory, byLength);
    }

    private double SpectralFall(double rho, int index)
    {
        double cosine = double.CosPi((index + 1.0) / length);
        return (1 + rho * rho - 2 * rho * cosine) / ((1 - rho) * (1 - rho));
    }

    private double[] Cosine(int index)
    {
        while (cosines.Count <= index)
        {
            int halfWaves = cosines.Count + 1;
            double scale = Math.Sqrt(2.0 / length);
            cosines.Add([
                .. Enumerable.Range(0, length).Select(t => scale * double.CosPi(halfWaves * (t + 0.5) / length)),
            ]);
        }

        return cosines[index];
    }
}
