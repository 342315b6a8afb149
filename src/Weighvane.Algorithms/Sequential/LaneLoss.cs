using System.Numerics;
using System.Runtime.CompilerServices;

namespace Weighvane.Algorithms.Sequential;

/// <summary>A loss and its slope, with a pinball level for each lane.</summary>
internal readonly struct LaneLoss(PointLoss kind, Vector<double> level)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Of(Vector<double> forecast, Vector<double> observed) =>
        (forecast - observed) * (kind == PointLoss.Square ? forecast - observed : Slope(forecast, observed));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Slope(Vector<double> forecast, Vector<double> observed) =>
        kind switch
        {
            PointLoss.Square => (forecast - observed) * 2,
            PointLoss.Absolute => Above(forecast, observed) - Above(observed, forecast),
            _ => Above(forecast, observed) - level,
        };

    private static Vector<double> Above(Vector<double> a, Vector<double> b) =>
        Vector.GreaterThan<double>(a, b) & Vector<double>.One;
}
