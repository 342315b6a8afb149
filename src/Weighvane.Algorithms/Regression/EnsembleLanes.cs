using System.Numerics;
using System.Runtime.CompilerServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Regression;

/// <summary>Several models' members, with a cell in each lane. Each model counts once, however many members it has.</summary>
/// <param name="members">[model][start, member]; NaN where missing.</param>
internal sealed class EnsembleLanes(IReadOnlyList<Vector<double>[]> members, int starts)
{
    /// <summary>[model][start]: the mean of the members that are present.</summary>
    public Vector<double>[][] Means => field ??= [.. members.Select(MeansOf)];

    /// <summary>The same of the square roots of each member's excess over a bound.</summary>
    public EnsembleLanes Roots(double bound) => new([.. members.Select(model => RootsOf(model, bound))], starts);

    /// <summary>The members of all models together.</summary>
    public int Size => members.Sum(model => model.Length) / starts;

    public ReadOnlySpan<Vector<double>> Members(int model, int start) => At(members[model], start);

    public static Vector<double>[] RootsOf(Vector<double>[] values, double bound)
    {
        var roots = GC.AllocateUninitializedArray<Vector<double>>(values.Length);
        for (int i = 0; i < values.Length; i++)
        {
            roots[i] = Vector.SquareRoot(Vector.Max(values[i] - Vector.Create(bound), Vector<double>.Zero));
        }

        return roots;
    }

    /// <summary>The mean and the standard deviation of all members at each start.</summary>
    /// <param name="kept">[start, model]: masks of the models to take; null for all.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Vector<double>[] Mean, Vector<double>[] Spread) Pool(Vector<double>[]? kept = null)
    {
        var means = Means;
        var pooled = (Mean: new Vector<double>[starts], Spread: new Vector<double>[starts]);
        var takes = new Vector<double>[means.Length];
        for (int start = 0; start < starts; start++)
        {
            var sum = Vector<double>.Zero;
            var count = Vector<double>.Zero;
            for (int model = 0; model < means.Length; model++)
            {
                takes[model] = kept?[start * means.Length + model] ?? Vector.IsFinite(means[model][start]);
                sum += takes[model] & means[model][start];
                count += Counted(takes[model]);
            }

            var mean = sum / count;
            var variance = Vector<double>.Zero;
            for (int model = 0; model < means.Length; model++)
            {
                variance += takes[model] & MeanSquare(At(members[model], start), mean);
            }

            pooled.Mean[start] = mean;
            pooled.Spread[start] = Vector.SquareRoot(variance / count);
        }

        return pooled;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> MeanSquare(ReadOnlySpan<Vector<double>> values, Vector<double> centre)
    {
        var sum = Vector<double>.Zero;
        var count = Vector<double>.Zero;
        foreach (var value in values)
        {
            var isPresent = Vector.IsFinite(value);
            var gap = Centred(value, centre);
            sum += isPresent & (gap * gap);
            count += Counted(isPresent);
        }

        return sum / count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<Vector<double>> At(Vector<double>[] model, int start)
    {
        int size = model.Length / starts;
        return model.AsSpan(start * size, size);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<double>[] MeansOf(Vector<double>[] model)
    {
        var means = new Vector<double>[starts];
        for (int start = 0; start < starts; start++)
        {
            var sum = Vector<double>.Zero;
            var count = Vector<double>.Zero;
            foreach (var value in At(model, start))
            {
                var isPresent = Vector.IsFinite(value);
                sum += isPresent & value;
                count += Counted(isPresent);
            }

            means[start] = sum / count;
        }

        return means;
    }
}
