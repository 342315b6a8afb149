using System.Numerics.Tensors;

namespace Weighvane.Algorithms.Comparison;

/// <summary>The statistic by which the model confidence set tests that the surviving models are equally good.</summary>
public enum McsStatistic
{
    /// <summary>The largest standardised difference between two of them.</summary>
    Range,

    /// <summary>The largest standardised difference between one of them and their mean.</summary>
    Max,
}

/// <summary>The model confidence set (Hansen, Lunde and Nason 2011), by a circular block bootstrap.</summary>
public static class ConfidenceSet
{
    /// <summary>Each model's p-value: the set at level α holds the models whose value exceeds α. Models with equal losses count as one, and share its value.</summary>
    /// <param name="losses">[model, start], all finite.</param>
    /// <param name="blockLength">At most half the starts, since longer blocks leave the resamples almost no variance; see <see cref="BlockLength"/>.</param>
    public static double[] PValues(
        ReadOnlySpan<double> losses,
        int models,
        int blockLength,
        int resamples = 5000,
        McsStatistic statistic = McsStatistic.Range,
        long seed = 0,
        CancellationToken cancellation = default
    )
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(models, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(resamples, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(blockLength, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(blockLength, losses.Length / models / 2);
        if (losses.Length % models != 0 || !TensorPrimitives.IsFiniteAll(losses))
        {
            throw new ArgumentException("Every model needs a finite loss at every start.", nameof(losses));
        }
        var (distinct, places) = Distinct(losses, models);
        double[] means = [.. distinct.Select(series => TensorPrimitives.Average<double>(series))];
        double[][] shifts = CircularBootstrap.MeanShifts(distinct, blockLength, resamples, seed, cancellation);
        double[] values = [.. means.Select(_ => 1.0)];
        double largest = 0;
        foreach (
            var (model, p) in statistic == McsStatistic.Range
                ? ByRange(means, shifts, cancellation)
                : ByMax(means, shifts, cancellation)
        )
        {
            values[model] = largest = Math.Max(largest, p);
        }
        return [.. places.Select(place => values[place])];
    }

    private static (List<double[]> Distinct, int[] Places) Distinct(ReadOnlySpan<double> losses, int models)
    {
        int starts = losses.Length / models;
        var distinct = new List<double[]>();
        int[] places = new int[models];
        for (int model = 0; model < models; model++)
        {
            double[] series = [.. losses.Slice(model * starts, starts)];
            places[model] = distinct.FindIndex(other => Series.AreEqual(other, series));
            if (places[model] < 0)
            {
                places[model] = distinct.Count;
                distinct.Add(series);
            }
        }
        return (distinct, places);
    }

    /// <summary>The models in the order of their removal, each with its step's p.</summary>
    private static (int Model, double P)[] ByRange(double[] means, double[][] shifts, CancellationToken cancellation)
    {
        double[] work = new double[shifts[0].Length],
            largest = new double[work.Length];
        double[,] scales = new double[means.Length, means.Length];
        for (int model = 0; model < means.Length; model++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int other = 0; other < model; other++)
            {
                scales[model, other] = scales[other, model] =
                    TensorPrimitives.Distance<double>(shifts[model], shifts[other]) / Math.Sqrt(work.Length);
            }
        }

        var survivors = Enumerable.Range(0, means.Length).ToList();
        var removals = new List<(int Model, double Statistic)>();
        while (survivors.Count > 1)
        {
            cancellation.ThrowIfCancellationRequested();
            removals.Add(
                survivors
                    .Select(model =>
                        (
                            model,
                            Statistic: survivors.Max(other =>
                                Standardised(means[model] - means[other], scales[model, other])
                            )
                        )
                    )
                    .MaxBy(entry => entry.Statistic)
            );
            survivors.Remove(removals[^1].Model);
        }

        // Scales do not depend on who survives, so putting the models back in reverse visits each pair once, not once a step.
        var steps = new (int Model, double P)[removals.Count];
        for (int step = steps.Length - 1; step >= 0; step--)
        {
            cancellation.ThrowIfCancellationRequested();
            var (model, statistic) = removals[step];
            foreach (int other in survivors)
            {
                TensorPrimitives.Subtract<double>(shifts[model], shifts[other], work);
                TensorPrimitives.Abs<double>(work, work);
                Raise(largest, work, scales[model, other]);
            }
            survivors.Add(model);
            steps[step] = (model, ShareAbove(largest, statistic));
        }
        return steps;
    }

    private static (int Model, double P)[] ByMax(double[] means, double[][] shifts, CancellationToken cancellation)
    {
        double[] work = new double[shifts[0].Length],
            largest = new double[work.Length],
            centre = new double[work.Length];
        var survivors = Enumerable.Range(0, means.Length).ToList();
        var steps = new (int Model, double P)[means.Length - 1];
        for (int step = 0; step < steps.Length; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            Array.Clear(centre);
            Array.Clear(largest);
            survivors.ForEach(model =>
                TensorPrimitives.MultiplyAdd<double>(shifts[model], 1.0 / survivors.Count, centre, centre)
            );
            double mean = survivors.Average(model => means[model]);
            var (worst, statistic) = (-1, double.NegativeInfinity);
            foreach (int model in survivors)
            {
                TensorPrimitives.Subtract<double>(shifts[model], centre, work);
                double scale = TensorPrimitives.Norm<double>(work) / Math.Sqrt(work.Length),
                    own = Standardised(means[model] - mean, scale);
                Raise(largest, work, scale);
                (worst, statistic) = worst < 0 || own > statistic ? (model, own) : (worst, statistic);
            }
            steps[step] = (worst, ShareAbove(largest, statistic));
            survivors.Remove(worst);
        }
        return steps;
    }

    private static double Standardised(double difference, double scale) => difference == 0 ? 0 : difference / scale;

    private static void Raise(double[] largest, double[] values, double scale)
    {
        TensorPrimitives.Multiply<double>(values, scale > 0 ? 1 / scale : 0, values);
        TensorPrimitives.MaxNumber<double>(largest, values, largest);
    }

    // Equal means are no evidence against either model, even where every resample ties with them.
    private static double ShareAbove(double[] largest, double statistic)
    {
        int above = 0;
        foreach (double value in largest)
        {
            above += value > statistic ? 1 : 0;
        }
        return statistic > 0 ? (double)above / largest.Length : 1;
    }
}
