using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Regression;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Blending;

/// <summary>The members' own quantiles, at the positions k/(m + 1). They stand in for a blend that has not yet learnt a width.</summary>
internal static class MemberQuantiles
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void StandIn(Blended blended, EnsembleLanes ensemble)
    {
        var series = blended.Series;
        var levels = series.Levels;
        double[] buffer = new double[ensemble.Size];
        for (int start = 0; start < series.Starts; start++)
        {
            var quantiles = blended.QuantilesAt(start);
            var isFlat = Vector.Equals<double>(quantiles[levels.Tails], quantiles[^(levels.Tails + 1)]);
            for (int lane = 0; lane < Vector<double>.Count && Any(isFlat); lane++)
            {
                if (isFlat[lane] == 0)
                {
                    continue;
                }

                var sorted = Sorted(blended, ensemble, start, lane, buffer);
                for (int level = 0; level < quantiles.Length && sorted.Length > 1; level++)
                {
                    double position = (levels.Values[level] * (sorted.Length + 1) - 1) / (sorted.Length - 1);
                    double quantile = Sample.Quantile(sorted, Math.Clamp(position, 0, 1));
                    quantiles[level] = series.Bounded(quantiles[level].WithElement(lane, quantile), start);
                }
            }
        }
    }

    private static Span<double> Sorted(Blended blended, EnsembleLanes ensemble, int start, int lane, double[] buffer)
    {
        int models = blended.Weights.Length;
        int count = 0;
        for (int model = 0; model < models; model++)
        {
            if (blended.IsKept[start * models + model][lane] == 0)
            {
                continue;
            }

            foreach (var member in ensemble.Members(model, start))
            {
                buffer[count++] = member[lane];
            }
        }

        return Sample.Sorted(buffer, count, 1, buffer);
    }
}
