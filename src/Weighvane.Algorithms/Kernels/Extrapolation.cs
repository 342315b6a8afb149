using System.Numerics;

namespace Weighvane.Algorithms.Kernels;

/// <summary>
/// Tells when a fit is not to be trusted far outside its training. A predictor that hardly varied gets a huge slope by
/// chance, and its first ordinary value is then blown up. The simpler fit, which only removes the mean error, takes over.
/// </summary>
internal static class Extrapolation
{
    /// <summary>A predictor is far outside its training beyond this many of its standard deviations there.</summary>
    public const double Far = 10;

    /// <summary>A forecast within this many of the observations' standard deviations is believed in any case.</summary>
    private const double Plausible = 3;

    /// <summary>
    /// For a predictor that is <see cref="Far"/> out: whether the forecast is implausible, and has either turned the
    /// predictor's anomaly round or more than doubled it. A trend that the fit merely follows is neither.
    /// </summary>
    /// <param name="fitted">The fit's forecast, less the mean of the training observations.</param>
    /// <param name="simple">The simpler fit's, likewise.</param>
    public static bool IsWild(double fitted, double simple, double observedSd) =>
        Math.Abs(fitted) > Plausible * observedSd && Math.Abs(fitted - simple) > Math.Abs(simple);

    /// <summary>The same in each lane, as a mask.</summary>
    public static Vector<double> IsWild(Vector<double> fitted, Vector<double> simple, Vector<double> observedSd) =>
        Lanes.IsAbove(Vector.Abs(fitted), observedSd * Plausible)
        & Lanes.IsAbove(Vector.Abs(fitted - simple), Vector.Abs(simple));
}
