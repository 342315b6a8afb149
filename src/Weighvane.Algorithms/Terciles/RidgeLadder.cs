using System.Numerics;
using System.Runtime.CompilerServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Terciles;

/// <summary>w = (A + λI)⁻¹(b + λ/m) at the first λ = 0.05·1.25ᵏ·mean(Aᵢᵢ) where 0.9 ≤ Σw ≤ 1.05, with a system of m models in each lane.</summary>
/// <remarks>
/// Householder reflections turn the vector of ones into the first axis and make A tridiagonal. They leave λI as it is, so they are done once,
/// and then each rung of the ladder costs m steps, not the m³/6 of a fresh solution.
/// </remarks>
internal sealed class RidgeLadder(int size)
{
    private const double FirstRung = 0.05,
        Growth = 1.25,
        LeastSum = 0.9,
        MostSum = 1.05;

    /// <summary>Σw tends to 1 as λ grows, so only values that overflow get this far.</summary>
    private const int MostRungs = 1000;

    /// <summary>A row of ones, then A. Reflection k is left in row k, from column k on.</summary>
    private readonly Vector<double>[] bordered = new Vector<double>[(size + 1) * size];
    private readonly Vector<double>[] values = new Vector<double>[size],
        scales = new Vector<double>[size],
        product = new Vector<double>[size];
    private readonly Vector<double>[] diagonal = new Vector<double>[size],
        beside = new Vector<double>[size],
        ratios = new Vector<double>[size];

    /// <summary>A, whole and by rows, to be filled before <see cref="Solve"/>.</summary>
    public Span<Vector<double>> Matrix => bordered.AsSpan(size);

    /// <summary>b before <see cref="Solve"/>, and the weights after.</summary>
    public Span<Vector<double>> Values => values;

    public void Solve()
    {
        var trace = Vector<double>.Zero;
        for (int i = 0; i < size; i++)
        {
            bordered[i] = Vector<double>.One;
            trace += bordered[(i + 1) * size + i];
        }
        for (int k = 0; k < size; k++)
        {
            beside[k] = k < size - 1 ? Reflect(k) : bordered[k * size + k];
            diagonal[k] = bordered[(k + 1) * size + k];
        }
        SolveTridiagonal(Climb(trace * (FirstRung / size)));
        for (int k = size - 2; k >= 0; k--)
        {
            ReflectValues(k);
        }
    }

    /// <summary>Reflects axes k and above, so that row k has a single entry among them.</summary>
    /// <returns>That entry.</returns>
    private Vector<double> Reflect(int k)
    {
        int length = size - k;
        var normal = bordered.AsSpan(k * size + k, length);
        var squared = Dot(normal, normal);
        var norm = Vector.CopySign(Vector.SquareRoot(squared), normal[0]);
        normal[0] += norm;

        // A row that is zero already, as after identical models, needs no reflection.
        var scale = scales[k] =
            Vector.GreaterThan<double>(squared, Vector.Create(1e-200)) & (Vector<double>.One / (norm * normal[0]));

        // With p = scale·Av and q = p − (scale·pᵀv/2)v, the reflected matrix is A − vqᵀ − qvᵀ.
        var q = product.AsSpan(0, length);
        for (int i = 0; i < length; i++)
        {
            q[i] = scale * Dot(bordered.AsSpan((k + 1 + i) * size + k, length), normal);
        }
        var along = Dot(q, normal) * scale * -0.5;
        for (int i = 0; i < length; i++)
        {
            q[i] = Fma(along, normal[i], q[i]);
        }
        for (int i = 0; i < length; i++)
        {
            var row = bordered.AsSpan((k + 1 + i) * size + k, length);
            Vector<double> v = -normal[i],
                p = -q[i];
            for (int j = 0; j < length; j++)
            {
                row[j] = Fma(v, q[j], Fma(p, normal[j], row[j]));
            }
        }
        ReflectValues(k);
        return -norm;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ReflectValues(int k)
    {
        Span<Vector<double>> normal = bordered.AsSpan(k * size + k, size - k),
            tail = values.AsSpan(k, normal.Length);
        var along = -scales[k] * Dot(normal, tail);
        for (int i = 0; i < normal.Length; i++)
        {
            tail[i] = Fma(along, normal[i], tail[i]);
        }
    }

    /// <summary>Each lane's first λ at which the weights' sum is in range. That sum is beside[0] times the first unknown.</summary>
    private Vector<double> Climb(Vector<double> lambda)
    {
        var (chosen, found) = (lambda, Vector<long>.Zero);
        ReadOnlySpan<Vector<double>> on = diagonal,
            off = beside.AsSpan(0, on.Length),
            b = values.AsSpan(0, on.Length);
        var pull = off[0] / size;
        for (int rung = 0; rung < MostRungs && found != Vector<long>.AllBitsSet; rung++, lambda *= Growth)
        {
            Vector<double> pivot = on[^1] + lambda,
                right = b[^1];
            for (int i = on.Length - 1; i > 0; i--)
            {
                var ratio = -off[i] / pivot;
                pivot = Fma(ratio, off[i], on[i - 1] + lambda);
                right = Fma(ratio, right, b[i - 1]);
            }
            var sumTimesPivot = off[0] * Fma(lambda, pull, right);
            chosen = Vector.ConditionalSelect(found, chosen, lambda);
            found |=
                Vector.GreaterThanOrEqual(sumTimesPivot, pivot * LeastSum)
                & Vector.LessThanOrEqual(sumTimesPivot, pivot * MostSum);
        }
        return chosen;
    }

    private void SolveTridiagonal(Vector<double> lambda)
    {
        values[0] = Fma(lambda, beside[0] / size, values[0]);
        var pivot = diagonal[^1] + lambda;
        for (int i = size - 1; i > 0; i--)
        {
            ratios[i] = -beside[i] / pivot;
            values[i - 1] = Fma(ratios[i], values[i], values[i - 1]);
            values[i] /= pivot;
            pivot = Fma(ratios[i], beside[i], diagonal[i - 1] + lambda);
        }
        values[0] /= pivot;
        for (int i = 1; i < size; i++)
        {
            values[i] = Fma(ratios[i], values[i - 1], values[i]);
        }
    }
}
