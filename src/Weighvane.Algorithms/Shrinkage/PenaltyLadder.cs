using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Shrinkage;

/// <summary>A ridge regression under 13 penalties, which are averaged by their evidence. Each lane is a problem of its own.</summary>
/// <remarks>
/// G is written as Q T Qᵀ with T tridiagonal, once. Then G + λI is Q (T + λI) Qᵀ for every λ, and each rung needs only
/// the few factors of a tridiagonal matrix. Vectors that go in and come out are in the coordinates of <see cref="Rotate"/>.
/// </remarks>
internal sealed class PenaltyLadder
{
    public const int Size = 2 * Terms.Count;

    /// <summary>The prior variances of a coefficient, in units of the error variance.</summary>
    private static readonly double[] Variances = [.. Enumerable.Range(-6, 13).Select(half => Math.Pow(10, half / 2.0))];

    private readonly Tridiagonal form = new(Size);

    /// <summary>[rung, row]: T + λI as LDLᵀ, by the inverses of D and by what lies under the diagonal of L in that row.</summary>
    private readonly Vector<double>[] inversePivots = new Vector<double>[Variances.Length * Size];
    private readonly Vector<double>[] multipliers = new Vector<double>[Variances.Length * Size];

    /// <summary>For each rung, ln det(I + G/λ).</summary>
    private readonly Vector<double>[] complexities = new Vector<double>[Variances.Length];
    private readonly Vector<double>[] evidences = new Vector<double>[Variances.Length];

    /// <summary>[row, column]: G, to be filled up to the diagonal before <see cref="Factorise"/>.</summary>
    public Span<Vector<double>> Gram => form.Matrix;

    /// <param name="leads">The leads of a start share their errors, so together they count as one observation.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factorise(Vector<double> leads)
    {
        form.Reduce();
        for (int rung = 0; rung < Variances.Length; rung++)
        {
            var penalty = leads / Variances[rung];
            var perPenalty = Vector<double>.One / penalty;
            var determinant = Vector<double>.One;
            var inverse = Vector<double>.Zero;
            for (int row = 0; row < Size; row++)
            {
                var multiplier = form.Below[row] * inverse;
                var pivot = form.Diagonal[row] + penalty - multiplier * form.Below[row];
                inverse = Vector<double>.One / pivot;
                multipliers[rung * Size + row] = multiplier;
                inversePivots[rung * Size + row] = inverse;
                determinant *= pivot * perPenalty;
            }

            complexities[rung] = Powers.Log(determinant);
        }
    }

    /// <summary>Multiplies by Qᵀ.</summary>
    public void Rotate(Span<Vector<double>> vector) => form.Rotate(vector);

    /// <summary>Multiplies by Q.</summary>
    public void RotateBack(Span<Vector<double>> vector) => form.RotateBack(vector);

    /// <summary>Writes the rungs' inverses of T + λI, averaged by their evidence, as [row, column] up to the diagonal.</summary>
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
            var misfit = Vector.Max(squares - Explained(rung, along), Vector.Create(1e-300));
            evidences[rung] = (complexities[rung] + observations * Powers.Log(misfit)) * -0.5;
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
            AddInverse(rung, evidences[rung] / total, gain);
        }

        return most + Vector.Log(total);
    }

    /// <summary>vᵀ(T + λI)⁻¹v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> Explained(int rung, ReadOnlySpan<Vector<double>> vector)
    {
        var sum = Vector<double>.Zero;
        var solved = Vector<double>.Zero;
        for (int row = 0; row < Size; row++)
        {
            solved = vector[row] - multipliers[rung * Size + row] * solved;
            sum = Fma(solved * inversePivots[rung * Size + row], solved, sum);
        }

        return sum;
    }

    /// <summary>The inverse's diagonal follows from the last row upwards, and each row from its diagonal leftwards.</summary>
    [MethodImpl(OwnCode)]
    private void AddInverse(int rung, Vector<double> share, Span<Vector<double>> into)
    {
        var own = multipliers.AsSpan(rung * Size, Size);
        var inverses = inversePivots.AsSpan(rung * Size, Size);
        var fromBelow = Vector<double>.Zero;
        for (int row = Size - 1; row >= 0; row--)
        {
            var entry = Fma(share, inverses[row], fromBelow);
            fromBelow = entry * own[row] * own[row];
            var sums = into.Slice(row * Size, Size);
            for (int column = row; column >= 0; column--)
            {
                sums[column] += entry;
                entry *= -own[column];
            }
        }
    }
}
