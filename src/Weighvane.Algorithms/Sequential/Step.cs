using System.Numerics;
using System.Runtime.CompilerServices;

namespace Weighvane.Algorithms.Sequential;

/// <summary>One step of a <see cref="Panel"/>.</summary>
/// <param name="complete">The lanes in which no expert sleeps.</param>
/// <param name="learns">The lanes that have an observation and an expert awake.</param>
internal readonly ref struct Step(
    ReadOnlySpan<Vector<double>> experts,
    Vector<double> observed,
    Vector<double> complete,
    Vector<double> learns
)
{
    public ReadOnlySpan<Vector<double>> Experts { get; } = experts;

    public Vector<double> Observed { get; } = observed;

    public Vector<double> Complete { get; } = complete;

    public Vector<double> Learns { get; } = learns;

    public bool HasSleepers { get; } = !Vector.AllWhereAllBitsSet(complete);

    /// <summary>The lanes in which this expert is awake.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Awake(int expert) => ~Vector.IsNaN(Experts[expert]);

    /// <summary>The mean of the experts that are awake.</summary>
    public Vector<double> Mean()
    {
        Vector<double> sum = default,
            count = default;
        for (int k = 0; k < Experts.Length; k++)
        {
            sum += Experts[k] & Awake(k);
            count += Vector<double>.One & Awake(k);
        }
        return sum / count;
    }

    /// <summary>The experts, with <paramref name="standIn"/> for each sleeper.</summary>
    public ReadOnlySpan<Vector<double>> With(Vector<double> standIn, Span<Vector<double>> buffer)
    {
        if (!HasSleepers)
        {
            return Experts;
        }
        for (int k = 0; k < buffer.Length; k++)
        {
            buffer[k] = Vector.ConditionalSelect(Awake(k), Experts[k], standIn);
        }
        return buffer;
    }
}
