using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;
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

    /// <summary>A determinant is scaled back to 1 after this many steps, before it can overflow.</summary>
    private const uint StepsUnscaled = 8;

    private readonly LaneArray matrix = new(size * size);

    /// <summary>[reflection, axis].</summary>
    private readonly LaneArray normals = new(size * size);

    private readonly LaneArray values = new(size);
    private readonly LaneArray scales = new(size);
    private readonly LaneArray product = new(size);
    private readonly LaneArray diagonal = new(size);
    private readonly LaneArray beside = new(size);

    /// <summary>A by rows. Its lower triangle is to be filled before <see cref="Solve"/>.</summary>
    public Span<Vector<double>> Matrix => matrix.Span;

    /// <summary>b before <see cref="Solve"/>, and the weights after.</summary>
    public Span<Vector<double>> Values => values.Span;

    [MethodImpl(OwnCode)]
    public void Solve()
    {
        var entries = matrix.Span;
        var on = diagonal.Span;
        var off = beside.Span;
        var trace = Vector<double>.Zero;
        for (int i = 0; i < on.Length; i++)
        {
            trace += entries[i * size + i];
        }

        for (int k = 0; k < on.Length; k++)
        {
            var normal = Normal(k);
            for (int i = 0; i < normal.Length; i++)
            {
                normal[i] = k == 0 ? Vector<double>.One : entries[(k + i) * size + k - 1];
            }

            off[k] = normal.Length > 1 ? Reflect(k) : normal[0];
            on[k] = entries[k * size + k];
        }

        SolveTridiagonal(Climb(trace * (FirstRung / size)));
        for (int k = size - 2; k >= 0; k--)
        {
            ReflectValues(k);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Vector<double>> Normal(int k) => normals.Slice(k * size, size - k);

    /// <summary>Reflects axes k and above, so that the column in <see cref="Normal"/> has a single entry among them.</summary>
    /// <returns>That entry.</returns>
    [MethodImpl(OwnCode)]
    private Vector<double> Reflect(int k)
    {
        int stride = size;
        var rows = matrix.Span[(k * stride + k)..];
        var normal = Normal(k);
        var squared = Dot(normal, normal);
        var norm = Vector.CopySign(Vector.SquareRoot(squared), normal[0]);
        normal[0] += norm;

        // A column that is zero already, as after identical models, needs no reflection.
        var scale = IsAbove(squared, Vector.Create(1e-200)) & (Vector<double>.One / (norm * normal[0]));
        scales.Span[k] = scale;

        // With p = scale·Av and q = p − (scale·pᵀv/2)v, the reflected matrix is A − vqᵀ − qvᵀ.
        var q = product.Span[..normal.Length];
        for (int i = 0; i < normal.Length; i++)
        {
            var row = rows.Slice(i * stride, i + 1);
            var own = normal[i];
            var sum = row[i] * own;
            for (int j = 0; j < i; j++)
            {
                sum = Fma(row[j], normal[j], sum);
                q[j] = Fma(row[j], own, q[j]);
            }

            q[i] = sum;
        }

        var along = Dot(normal, q) * scale * -0.5;
        for (int i = 0; i < normal.Length; i++)
        {
            var v = -normal[i];
            q[i] = scale * Fma(along, normal[i], q[i]);
            var p = -q[i];
            var row = rows.Slice(i * stride, i + 1);
            for (int j = 0; j < row.Length; j++)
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
        var normal = Normal(k);
        var tail = values.Slice(k, normal.Length);
        var along = -scales.Span[k] * Dot(normal, tail);
        for (int i = 0; i < normal.Length; i++)
        {
            tail[i] = Fma(along, normal[i], tail[i]);
        }
    }

    /// <summary>Each lane's first λ at which the weights' sum is in range. That sum is beside[0] times the first unknown.</summary>
    [MethodImpl(OwnCode)]
    private Vector<double> Climb(Vector<double> lambda)
    {
        var chosen = lambda;
        var found = Vector<long>.Zero;
        ReadOnlySpan<Vector<double>> on = diagonal.Span,
            off = beside.Span[..on.Length],
            b = values.Span[..on.Length];
        var pull = off[0] / size;

        // Two rungs are tried side by side, since each step of one waits for the last.
        for (int rung = 0; rung < MostRungs && found != Vector<long>.AllBitsSet; rung += 2)
        {
            var first = new Rung(lambda, on[^1], b[^1]);
            var second = new Rung(lambda * Growth, on[^1], b[^1]);
            for (int i = on.Length - 1; i > 0; i--)
            {
                var square = off[i] * off[i];
                first.Eliminate(on[i - 1], off[i], square, b[i - 1]);
                second.Eliminate(on[i - 1], off[i], square, b[i - 1]);
                if ((uint)i % StepsUnscaled == 0)
                {
                    first.Rescale();
                    second.Rescale();
                }
            }

            chosen = Vector.ConditionalSelect(found, chosen, first.Lambda);
            found |= first.IsInRange(off[0], pull);
            chosen = Vector.ConditionalSelect(found, chosen, second.Lambda);
            found |= second.IsInRange(off[0], pull);
            lambda = second.Lambda * Growth;
        }

        return chosen;
    }

    [MethodImpl(OwnCode)]
    private void SolveTridiagonal(Vector<double> lambda)
    {
        var on = diagonal.Span;
        var off = beside.Span;
        var b = values.Span;
        var ratios = product.Span;
        b[0] = Fma(lambda, off[0] / size, b[0]);
        var pivot = on[^1] + lambda;
        for (int i = size - 1; i > 0; i--)
        {
            ratios[i] = -off[i] / pivot;
            b[i - 1] = Fma(ratios[i], b[i], b[i - 1]);
            b[i] /= pivot;
            pivot = Fma(ratios[i], off[i], on[i - 1] + lambda);
        }
        b[0] /= pivot;
        for (int i = 1; i < size; i++)
        {
            b[i] = Fma(ratios[i], b[i - 1], b[i]);
        }
    }

    /// <summary>The elimination at one λ, from the last unknown up. Its pivots are carried as ratios of determinants, which spares a division at each step.</summary>
    private struct Rung
    {
        private Vector<double> determinant;
        private Vector<double> before;
        private Vector<double> right;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Rung(Vector<double> lambda, Vector<double> on, Vector<double> b)
        {
            Lambda = lambda;
            determinant = on + lambda;
            before = Vector<double>.One;
            right = b;
        }

        public Vector<double> Lambda { get; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Eliminate(Vector<double> on, Vector<double> off, Vector<double> offSquared, Vector<double> b)
        {
            var next = Fma(on + Lambda, determinant, -(offSquared * before));
            right = Fma(b, determinant, -(off * right));
            before = determinant;
            determinant = next;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Rescale()
        {
            var scale = Vector<double>.One / determinant;
            before *= scale;
            right *= scale;
            determinant = Vector<double>.One;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector<long> IsInRange(Vector<double> off, Vector<double> pull)
        {
            var sumTimesDeterminant = off * Fma(Lambda * pull, before, right);
            return Vector.GreaterThanOrEqual(sumTimesDeterminant, determinant * LeastSum)
                & Vector.LessThanOrEqual(sumTimesDeterminant, determinant * MostSum);
        }
    }
}
