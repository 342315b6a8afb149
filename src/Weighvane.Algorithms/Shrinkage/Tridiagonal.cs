using System.Numerics;
using System.Runtime.CompilerServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Shrinkage;

/// <summary>Writes a symmetric matrix as Q T Qᵀ, with Q orthogonal and T tridiagonal, by Householder's reflections in every lane.</summary>
internal sealed class Tridiagonal(int size)
{
    /// <summary>Entries whose squares sum to less are left out, since their reflection would overflow.</summary>
    private const double Negligible = 1e-200;

    /// <summary>[row, column]. Once reduced, each row holds the vector u of its reflection I − uuᵀ, left of the diagonal.</summary>
    private readonly Vector<double>[] matrix = new Vector<double>[size * size];
    private readonly Vector<double>[] image = new Vector<double>[size];

    /// <summary>[row, column], of which only the entries up to the diagonal are read.</summary>
    public Span<Vector<double>> Matrix => matrix;

    public Vector<double>[] Diagonal { get; } = new Vector<double>[size];

    /// <summary>For each row of T, the entry left of its diagonal; 0 for the first.</summary>
    public Vector<double>[] Below { get; } = new Vector<double>[size];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reduce()
    {
        for (int row = size - 1; row > 1; row--)
        {
            var reflector = Reflector(row);
            var squares = Dot(reflector, reflector);

            // The sign is that of the last entry, so that the two add without cancelling.
            var length = Vector.CopySign(Vector.SquareRoot(squares), reflector[^1]);
            var half = Fma(reflector[^1], length, squares);
            var factor = IsAbove(squares, Vector.Create(Negligible)) & (Vector<double>.One / Vector.SquareRoot(half));
            reflector[^1] += length;
            foreach (ref var value in reflector)
            {
                value *= factor;
            }

            Below[row] = -length;
            ReflectBothSides(reflector);
        }

        Below[1] = matrix[size];
        for (int row = 0; row < size; row++)
        {
            Diagonal[row] = matrix[row * size + row];
        }
    }

    /// <summary>Multiplies by Qᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Rotate(Span<Vector<double>> vector)
    {
        for (int row = size - 1; row > 1; row--)
        {
            Reflect(Reflector(row), vector);
        }
    }

    /// <summary>Multiplies by Q.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RotateBack(Span<Vector<double>> vector)
    {
        for (int row = 2; row < size; row++)
        {
            Reflect(Reflector(row), vector);
        }
    }

    /// <summary>Multiplies a vector by a symmetric matrix, of which the rows and columns up to the vector's length and up to the diagonal are read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(
        ReadOnlySpan<Vector<double>> symmetric,
        int stride,
        ReadOnlySpan<Vector<double>> vector,
        Span<Vector<double>> into
    )
    {
        for (int row = 0; row < vector.Length; row++)
        {
            var entries = symmetric.Slice(row * stride, row + 1);
            var sum = entries[row] * vector[row];
            for (int column = 0; column < row; column++)
            {
                sum = Fma(entries[column], vector[column], sum);
                into[column] = Fma(entries[column], vector[row], into[column]);
            }

            into[row] = sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Reflect(ReadOnlySpan<Vector<double>> reflector, Span<Vector<double>> vector)
    {
        var along = -Dot(reflector, vector);
        for (int i = 0; i < reflector.Length; i++)
        {
            vector[i] = Fma(along, reflector[i], vector[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Vector<double>> Reflector(int row) => matrix.AsSpan(row * size, row);

    /// <summary>Takes the leading block A to A − uwᵀ − wuᵀ, where w = Au − ½(uᵀAu)u.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReflectBothSides(ReadOnlySpan<Vector<double>> reflector)
    {
        Multiply(matrix, size, reflector, image);
        var along = Dot(reflector, image) * 0.5;
        for (int row = 0; row < reflector.Length; row++)
        {
            image[row] -= along * reflector[row];
            var entries = matrix.AsSpan(row * size, row + 1);
            for (int column = 0; column < entries.Length; column++)
            {
                entries[column] -= Fma(reflector[row], image[column], image[row] * reflector[column]);
            }
        }
    }
}
