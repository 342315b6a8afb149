using System.Numerics;
using System.Runtime.CompilerServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Blending;

/// <summary>The models' skill, which all cells share. A model gains by how far its loss lies under the models' mean loss, as a share of that mean.</summary>
internal static class ModelSkill
{
    /// <summary>More cells than this teach no faster.</summary>
    private const double EnoughCells = 16;

    /// <summary>Gains are rounded to multiples of 1 over this. Their sums are then exact, and do not depend on how the cells are cut into tiles.</summary>
    private const double Resolution = 1 << 30;

    /// <summary>Adds the gains of the first lanes.</summary>
    /// <param name="totals">[start, column]: each model's summed gain, and then the number of cells that were believed.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddGains(BlendSeries series, int lanes, Span<double> totals)
    {
        int models = series.Models.Count;
        var fence = new Fence(series);
        var waiting = series.Waiting(() => new FencedModels(models, series.Samples));
        var losses = new Vector<double>[models];
        var isOwn = IsAbove(Vector.Create((double)lanes), Vector<double>.Indices);
        int learnt = 0;
        for (int start = 0; start < series.Starts; start++)
        {
            for (; learnt < series.Known[start]; learnt++)
            {
                var fenced = waiting[learnt % waiting.Length];
                var seen = fence.Believe(fenced, series.Observed[learnt]);
                var isBelieved = isOwn & Vector.IsFinite(seen);
                var sum = Vector<double>.Zero;
                for (int model = 0; model < models; model++)
                {
                    losses[model] = fenced.IsAwake[model] & series.Levels.Loss(fenced.Of(model), seen);
                    sum += losses[model];
                }

                var into = totals.Slice(learnt * (models + 1), models + 1);
                for (int model = 0; model < models; model++)
                {
                    var gain = Vector<double>.One - Ratio(losses[model], sum / fenced.Count, 1);
                    into[model] +=
                        Vector.Sum(isBelieved & fenced.IsAwake[model] & Vector.Round(gain * Resolution)) / Resolution;
                }

                into[models] += Vector.Sum(Counted(isBelieved));
            }

            fence.Apply(start, waiting[start % waiting.Length]);
        }
    }

    /// <summary>[start, model]: the log of each model's weight, from the <see cref="AddGains"/> totals of all cells.</summary>
    public static double[] Credits(ReadOnlySpan<double> totals, int[] known)
    {
        int models = totals.Length / known.Length - 1;
        double[] credits = new double[known.Length * models];
        double[] running = new double[models];
        int learnt = 0;
        for (int start = 0; start < known.Length; start++)
        {
            for (; learnt < known[start]; learnt++)
            {
                var gains = totals.Slice(learnt * (models + 1), models + 1);
                double cells = gains[models];
                for (int model = 0; model < models && cells > 0; model++)
                {
                    running[model] =
                        OnlineBlend.Memory * running[model]
                        + gains[model] / cells * Math.Pow(Math.Min(cells, EnoughCells), 0.25);
                }
            }

            running.CopyTo(credits, start * models);
        }

        return credits;
    }
}
