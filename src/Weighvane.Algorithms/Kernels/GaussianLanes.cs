using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Kernels;

/// <summary>The standard normal distribution and its CRPS, lane by lane.</summary>
internal static class GaussianLanes
{
    /// <summary>Beyond this many standard deviations, the tail and the density are lost in rounding.</summary>
    private const double Far = 9;

    /// <summary>The standardised error, clamped where its size no longer matters.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Clamp(Vector<double> z) =>
        Vector.MinNative(Vector.Create(Far), Vector.MaxNative(Vector.Create(-Far), z));

    /// <summary>2Φ(z) − 1 and 2φ(z), each to within 1e-15, for a clamped z.</summary>
    /// <remarks>The two tails are exp(−z²/2)·(1 + u·p(u)) with u = |z|/(4 + |z|), where p is a least-squares fit on 0 ≤ |z| ≤ 9.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector<double> Central, Vector<double> TwiceDensity) At(Vector<double> z)
    {
        Vector<double> one = Vector<double>.One,
            size = Vector.Abs(z),
            bell = Powers.OfTwo(z * z * (-0.5 * Powers.Log2E));
        Vector<double> u = size / (size + Vector.Create(4.0)),
            u2 = u * u;
        var even = Fma(u2, Vector.Create(0.03601393623580543), Vector.Create(-0.00034069545075707903));
        var odd = Fma(u2, Vector.Create(-0.010973086361677886), Vector.Create(-0.030785454118497004));
        even = Fma(u2, even, Vector.Create(0.03883676191467827));
        odd = Fma(u2, odd, Vector.Create(-0.03128357152731973));
        even = Fma(u2, even, Vector.Create(-0.0486842058952401));
        odd = Fma(u2, odd, Vector.Create(0.1073780763033005));
        even = Fma(u2, even, Vector.Create(0.21031936101949894));
        odd = Fma(u2, odd, Vector.Create(-0.41818458104927597));
        even = Fma(u2, even, Vector.Create(-4.213075539352644));
        odd = Fma(u2, odd, Vector.Create(1.7438498302286158));
        even = Fma(u2, even, Vector.Create(-3.191538243211395));
        odd = Fma(u2, odd, Vector.Create(4.808461756774696));
        var central = Fma(-bell, Fma(u, Fma(u, odd, even), one), one);
        return (central ^ (z & Vector.Create(-0.0)), bell * (2 * Constants.InvSqrt2Pi));
    }

    /// <summary>Φ(z), to within 1e-15.</summary>
    [MethodImpl(OwnCode)]
    public static Vector<double> Cdf(Vector<double> z) =>
        Vector.Max(Fma(At(Clamp(z)).Central, Vector.Create(0.5), Vector.Create(0.5)), Vector<double>.Zero);

    /// <summary>The CRPS of a Gaussian whose mean is <paramref name="error"/> under the observation, given 1/sd too. It is |error| where sd is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Crps(Vector<double> error, Vector<double> sd, Vector<double> inverseSd)
    {
        var (central, twiceDensity) = At(Clamp(error * inverseSd));
        return Fma(error, central, sd * (twiceDensity - Vector.Create(Constants.InvSqrtPi)));
    }

    /// <summary>1/sd, kept finite so that an error of 0 stays 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Inverse(Vector<double> sd) =>
        Vector<double>.One / Vector.Max(sd, Vector.Create(1e-150));
}
