using System.Numerics.Tensors;
using Weighvane.Algorithms.Kernels;
using Weighvane.Data.Space;

namespace Weighvane.Methods.Examples;

/// <summary>Smooth random maps of unit variance, for the examples' weather. It is quickest when asked for one map's cells after another's.</summary>
internal sealed class SmoothNoise
{
    private const int Waves = 32;

    private readonly long seed;
    private readonly double[][] basis;
    private readonly double[] amplitudes = new double[2 * Waves];
    private long current = -1;

    /// <param name="wavelength">The typical distance between two highs, in degrees of arc.</param>
    public SmoothNoise(Places places, long seed, double wavelength)
    {
        this.seed = seed;
        var draws = new Draws(seed);
        double scale = 360 / wavelength / Math.Sqrt(2);
        double[][] directions =
        [
            .. Enumerable
                .Range(0, Waves)
                .Select(_ => new[] { scale * draws.Normal(), scale * draws.Normal(), scale * draws.Normal() }),
        ];

        // Plane waves through the globe have no seam at the date line or the poles.
        basis =
        [
            .. Enumerable
                .Range(0, places.CellCount())
                .Select(places.Centre)
                .Select(centre =>
                {
                    var lat = double.DegreesToRadians(centre.Lat);
                    var lon = double.DegreesToRadians(centre.Lon);
                    double[] point = [Math.Cos(lat) * Math.Cos(lon), Math.Cos(lat) * Math.Sin(lon), Math.Sin(lat)];
                    return directions
                        .Select(direction => Math.SinCos(TensorPrimitives.Dot<double>(direction, point)))
                        .SelectMany(wave => new[] { wave.Sin, wave.Cos })
                        .ToArray();
                }),
        ];
    }

    /// <summary>The value of one cell in one of the independent maps, which are numbered from 0.</summary>
    public double At(long map, int cell)
    {
        if (map != current)
        {
            var draws = new Draws((seed << 32) + map + 1);
            for (int i = 0; i < amplitudes.Length; i++)
            {
                amplitudes[i] = draws.Normal() / Math.Sqrt(Waves);
            }
            current = map;
        }
        return TensorPrimitives.Dot<double>(amplitudes, basis[cell]);
    }
}
