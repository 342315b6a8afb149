using System.Numerics;
using System.Runtime.CompilerServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Blending;

/// <summary>What a blend is given at one lead, with a cell in each lane. A missing value is NaN.</summary>
/// <param name="Models">[model][start, sample]: single values, or quantiles at all of <paramref name="Levels"/>.</param>
/// <param name="Known">For each start, how many of the first starts had been observed by then.</param>
/// <param name="Floors">For each start, the least that may be forecast.</param>
internal sealed record BlendSeries(
    IReadOnlyList<Vector<double>[]> Models,
    Vector<double>[] Observed,
    int[] Known,
    BlendLevels Levels,
    Vector<double>[] Floors,
    Vector<double> Ceiling
)
{
    public int Starts => Observed.Length;

    /// <summary>1, or the number of levels.</summary>
    public int Samples => Models[0].Length / Starts;

    /// <summary>The floors where no bound is stated: 0 until a model or a known observation has been negative.</summary>
    /// <param name="lowest">For each start, the least value of any model.</param>
    public static Vector<double>[] FloorsUntilNegative(Vector<double>[] lowest, Vector<double>[] observed, int[] known)
    {
        var floors = new Vector<double>[lowest.Length];
        var wasNegative = Vector<double>.Zero;
        int seen = 0;
        for (int start = 0; start < floors.Length; start++)
        {
            for (; seen < known[start]; seen++)
            {
                wasNegative |= IsAbove(Vector<double>.Zero, observed[seen]);
            }

            wasNegative |= IsAbove(Vector<double>.Zero, lowest[start]);
            floors[start] = wasNegative & Vector.Create(double.NegativeInfinity);
        }

        return floors;
    }

    /// <summary>A value within one start's bounds. NaN stays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Bounded(Vector<double> value, int start)
    {
        var floored = Vector.ConditionalSelect(IsAbove(Floors[start], value), Floors[start], value);
        return Vector.ConditionalSelect(IsAbove(floored, Ceiling), Ceiling, floored);
    }

    /// <summary>Room for what the starts leave until they are observed. Start s has the place s modulo its length.</summary>
    public T[] Waiting<T>(Func<T> make)
    {
        int most = Enumerable.Range(0, Starts).Max(start => start - Known[start]);
        return [.. Enumerable.Range(0, most + 1).Select(_ => make())];
    }
}
