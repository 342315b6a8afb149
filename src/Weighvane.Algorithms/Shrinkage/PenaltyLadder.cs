using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Shrinkage;

/// <summary>A ridge regression under 13 penalties, which are averaged by their evidence. Each lane is a problem of its own.</summary>
internal sealed class PenaltyLadder
{
    public const int Size = 2 * ShrinkagePredictors.Terms;

    /// <summary>The prior variances of a coefficient, in units of the error variance.</summary>
    private static readonly double[] Variances = [.. Enumerable.Range(-6, 13).Select(half => Math.Pow(10, half / 2.0))];

    /// <summary>[rung][row, column]: (G + λI)⁻¹.</summary>
    private readonly Vector<double>[][] inverses = [.. Variances.Select(_ => new Vector<double>[Size * Size])];

    /// <summary>For each rung, ln det(I + G/λ).</summary>
    private readonly Vector<double>[] complexities = new Vector<double>[Variances.Length];
    private readonly Vector<double>[] evidences = new Vector<double>[Variances.Length];

    /// <summary>[row, column]: G, to be filled before <see cref="Invert(Vector{double})"/>.</summary>
    public Vector<double>[] Gram { get; } = new Vector<double>[Size * Size];

    /// <summary>vᵀMv.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector<double> Quadratic(ReadOnlySpan<Vector<double>> matrix, ReadOnlySpan<Vector<double>> vector)
    {
        var sum = Vector<double>.Zero;
        for (int row = 0; row < Size; row++)
        {
            sum = Fma(vector[row], Dot(vector, matrix[(row * Size)..]), sum);
        }

        return sum;
    }

    /// <param name="leads">The leads of a start share their errors, so together they count as one observation.</param>
    public void Invert(Vector<double> leads)
    {
        for (int rung = 0; rung < Variances.Length; rung++)
        {
            complexities[rung] = Vector.Log(Invert(leads / Variances[rung], inverses[rung]));
        }
    }

    /// <summary>Writes the rungs' inverses, averaged by their evidence.</summary>
    /// <param name="along">The sums of each term times the target.</param>
    /// <param name="squares">The sum of the target's squares.</param>
    /// <param name="observations">How many independent ones the pairs are worth.</param>
    /// <returns>The log of the summed evidence.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector<double> Average(
        ReadOnlySpan<Vector<double>> along,
        Vector<double> squares,
        Vector<double> observations,
        Span<Vector<double>> gain
    )
    {
        var most = Vector.Create(double.MinValue);
        for (int rung = 0; rung < Variances.Length; rung++)
        {
            var misfit = Vector.Max(squares - Quadratic(inverses[rung], along), Vector.Create(1e-300));
            evidences[rung] = (complexities[rung] + observations * Vector.Log(misfit)) * -0.5;
            most = Vector.MaxNative(most, evidences[rung]);
        }

        var total = Vector<double>.Zero;
        foreach (ref var evidence in evidences.AsSpan())
        {
            evidence = Powers.OfE(evidence - most);
            total += evidence;
        }

        gain.Clear();
        for (int rung = 0; rung < Variances.Length; rung++)
        {
            var share = evidences[rung] / total;
            var inverse = inverses[rung].AsSpan(0, gain.Length);
            for (int i = 0; i < gain.Length; i++)
            {
                gain[i] = Fma(share, inverse[i], gain[i]);
            }
        }

        return most + Vector.Log(total);
    }

    /// <summary>Gauss-Jordan elimination in place, which needs no pivoting on a positive definite matrix.</summary>
    /// <returns>det(I + G/λ).</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<double> Invert(Vector<double> penalty, Span<Vector<double>> matrix)
    {
        Gram.CopyTo(matrix);
        for (int k = 0; k < Size; k++)
        {
            matrix[k * Size + k] += penalty;
        }

        var determinant = Vector<double>.One;
        for (int k = 0; k < Size; k++)
        {
            var pivotRow = matrix.Slice(k * Size, Size);
            var inverse = Vector<double>.One / pivotRow[k];
            determinant *= pivotRow[k] / penalty;
            pivotRow[k] = Vector<double>.One;
            foreach (ref var value in pivotRow)
            {
                value *= inverse;
            }

            for (int other = 0; other < Size; other++)
            {
                if (other != k)
                {
                    Eliminate(matrix.Slice(other * Size, Size), pivotRow, k);
                }
            }
        }

        return determinant;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Eliminate(Span<Vector<double>> row, ReadOnlySpan<Vector<double>> pivotRow, int column)
    {
        var factor = -row[column];
        row[column] = Vector<double>.Zero;
        for (int j = 0; j < Size; j++)
        {
            row[j] = Fma(factor, pivotRow[j], row[j]);
        }
    }
}
