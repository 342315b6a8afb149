using System.Numerics;

namespace Weighvane.Data.Space.Projections;

/// <summary>From a point on a map to its latitude, and its longitude east of the central meridian, in radians.</summary>
internal delegate (double Lat, double East) InverseProjection(double x, double y);

/// <summary>
/// The map projections of weather and climate models, backwards. Angles are in radians, and x and y in metres from the origin.
/// The chapters are those of Snyder (1987), Map Projections: A Working Manual.
/// </summary>
internal static class InverseProjections
{
    /// <summary>Angles this close are the same.</summary>
    private const double Tiny = 1e-9;

    /// <summary>Here x and y are the rotated longitude and latitude, and the central meridian lies opposite the pole's.</summary>
    public static InverseProjection RotatedPole(double poleLat)
    {
        var (sinPole, cosPole) = Math.SinCos(poleLat);
        return (x, y) =>
        {
            double forward = Math.Cos(y) * Math.Cos(x);
            double sideways = Math.Cos(y) * Math.Sin(x);
            double up = sinPole * Math.Sin(y) + cosPole * forward;
            double outward = sinPole * forward - cosPole * Math.Sin(y);
            return (Math.Atan2(up, double.Hypot(outward, sideways)), Math.Atan2(sideways, outward));
        };
    }

    /// <summary>Chapter 7.</summary>
    /// <param name="scale">At the equator.</param>
    public static InverseProjection Mercator(Ellipsoid earth, double scale)
    {
        double radius = earth.Radius * scale;
        return (x, y) => (earth.FromIsometric(y / radius), x / radius);
    }

    /// <summary>Chapter 15. The cone cuts the Earth at two latitudes, or touches it where they are the same.</summary>
    public static InverseProjection LambertConformal(Ellipsoid earth, double first, double second, double originLat)
    {
        double isometric = earth.Isometric(first);
        double cone = Math.Sin(first);
        if (Math.Abs(first - second) > Tiny)
        {
            double narrowing = Math.Log(earth.ParallelRadius(first) / earth.ParallelRadius(second));
            cone = narrowing / (earth.Isometric(second) - isometric);
        }

        // Distances from the cone's apex, which are negative in the south.
        double toParallel = earth.ParallelRadius(first) / cone;
        double toOrigin = toParallel * Math.Exp(cone * (isometric - earth.Isometric(originLat)));
        double side = Math.CopySign(1, cone);
        return (x, y) =>
        {
            double toPoint = side * double.Hypot(x, toOrigin - y);
            double lat = earth.FromIsometric(isometric - Math.Log(toPoint / toParallel) / cone);
            return (lat, Math.Atan2(side * x, side * (toOrigin - y)) / cone);
        };
    }

    /// <summary>Chapter 21.</summary>
    /// <param name="side">1 for the North Pole, and −1 for the South Pole.</param>
    /// <param name="scale">At <paramref name="scaledLat"/>.</param>
    public static InverseProjection PolarStereographic(Ellipsoid earth, double side, double scaledLat, double scale)
    {
        double e = earth.Eccentricity;
        double parallel = Math.Abs(scaledLat);
        double toEquator = scale * earth.ParallelRadius(parallel) * Math.Exp(earth.Isometric(parallel));
        if (Math.PI / 2 - parallel < Tiny)
        {
            toEquator = scale * 2 * earth.Radius / Math.Sqrt(Math.Pow(1 + e, 1 + e) * Math.Pow(1 - e, 1 - e));
        }

        return (x, y) =>
        {
            double lat = earth.FromIsometric(Math.Log(toEquator / double.Hypot(x, y)));
            return (side * lat, Math.Atan2(x, -side * y));
        };
    }

    /// <summary>Chapter 24.</summary>
    public static InverseProjection LambertEqualArea(Ellipsoid earth, double originLat)
    {
        var (sinOrigin, cosOrigin) = Math.SinCos(earth.Authalic(originLat));
        double radius = earth.AuthalicRadius;
        bool isPolar = Math.PI / 2 - Math.Abs(originLat) < Tiny;
        double stretch = isPolar ? 1 : earth.ParallelRadius(originLat) / (radius * cosOrigin);
        return (x, y) =>
        {
            double east = x / stretch;
            double north = y * stretch;
            var (sinArc, cosArc) = Math.SinCos(2 * Math.Asin(double.Hypot(east, north) / (2 * radius)));
            var (sinBearing, cosBearing) = Math.SinCos(Math.Atan2(east, north));
            double up = cosArc * sinOrigin + sinArc * cosBearing * cosOrigin;
            double outward = cosArc * cosOrigin - sinArc * cosBearing * sinOrigin;
            double sideways = sinArc * sinBearing;
            double authalic = Math.Atan2(up, double.Hypot(outward, sideways));
            return (earth.FromAuthalic(authalic), Math.Atan2(sideways, outward));
        };
    }

    /// <summary>Krüger's series to the fourth power of the third flattening, which hold far from the central meridian.</summary>
    /// <param name="scale">Along the central meridian.</param>
    public static InverseProjection TransverseMercator(Ellipsoid earth, double originLat, double scale)
    {
        double n = earth.Flattening / (2 - earth.Flattening);
        double n2 = n * n;
        double n3 = n2 * n;
        double n4 = n2 * n2;
        double[] fromSphere =
        [
            n / 2 - 2 * n2 / 3 + 5 * n3 / 16 + 41 * n4 / 180,
            13 * n2 / 48 - 3 * n3 / 5 + 557 * n4 / 1440,
            61 * n3 / 240 - 103 * n4 / 140,
            49561 * n4 / 161280,
        ];
        double[] toSphere =
        [
            n / 2 - 2 * n2 / 3 + 37 * n3 / 96 - n4 / 360,
            n2 / 48 + n3 / 15 - 437 * n4 / 1440,
            17 * n3 / 480 - 37 * n4 / 840,
            4397 * n4 / 161280,
        ];
        double radius = scale * earth.Radius / (1 + n) * (1 + n2 / 4 + n4 / 64);
        double conformalOrigin = Math.Atan(Math.Sinh(earth.Isometric(originLat)));
        double origin = conformalOrigin + SineSeries(fromSphere, conformalOrigin).Real;
        return (x, y) =>
        {
            var onMap = new Complex(origin + y / radius, x / radius);
            var onSphere = onMap - SineSeries(toSphere, onMap);
            double isometric = Math.Atanh(Math.Sin(onSphere.Real) / Math.Cosh(onSphere.Imaginary));
            return (earth.FromIsometric(isometric), Math.Atan2(Math.Sinh(onSphere.Imaginary), Math.Cos(onSphere.Real)));
        };
    }

    private static Complex SineSeries(double[] coefficients, Complex angle)
    {
        var sum = Complex.Zero;
        for (int term = 0; term < coefficients.Length; term++)
        {
            sum += coefficients[term] * Complex.Sin(2 * (term + 1) * angle);
        }

        return sum;
    }
}
