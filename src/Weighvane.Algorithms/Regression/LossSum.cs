using System.Numerics;
using System.Runtime.CompilerServices;

namespace Weighvane.Algorithms.Regression;

/// <summary>A sum of losses, some of which are logs. Those are kept as a product, so that one log serves them all.</summary>
internal struct LossSum()
{
    private const int MantissaBits = 52;

    private Vector<double> plain;

    /// <summary>The product is this number from 1 to 2, times 2 to the power of <see cref="exponent"/>.</summary>
    private Vector<double> mantissa = Vector<double>.One;
    private Vector<long> exponent;

    public readonly Vector<double> Value =>
        plain + Vector.Log(mantissa) + Vector.ConvertToDouble(exponent) * Math.Log(2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Vector<double> loss) => plain += loss;

    /// <param name="factor">From 1 to 1e300.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddLog(Vector<double> factor)
    {
        var bits = Vector.AsVectorInt64(mantissa * factor);
        var doublings = (bits - Vector.AsVectorInt64(Vector<double>.One)) >>> MantissaBits;
        exponent += doublings;
        mantissa = Vector.AsVectorDouble(bits - (doublings << MantissaBits));
    }
}
