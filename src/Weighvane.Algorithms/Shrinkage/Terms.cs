using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Shrinkage;

/// <summary>What may correct one forecast: the time, the forecast, their product and the detrended forecast. Or a sum or a coefficient of each.</summary>
[StructLayout(LayoutKind.Sequential)]
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal struct Terms(Vector<double> time, Vector<double> forecast, Vector<double> product, Vector<double> signal)
{
    /// <summary>Each enters a fit twice: as it is, and times the lead's tilt.</summary>
    public const int Count = 4;

    public Vector<double> Time = time;
    public Vector<double> Forecast = forecast;
    public Vector<double> Product = product;
    public Vector<double> Signal = signal;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Terms other, Vector<double> factor)
    {
        Time = Fma(factor, other.Time, Time);
        Forecast = Fma(factor, other.Forecast, Forecast);
        Product = Fma(factor, other.Product, Product);
        Signal = Fma(factor, other.Signal, Signal);
    }
}
