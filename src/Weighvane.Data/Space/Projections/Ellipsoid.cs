namespace Weighvane.Data.Space.Projections;

/// <summary>
/// The figure of the Earth, with the auxiliary latitudes that the projections rest on. Angles are in radians.
/// The formulas are those of Snyder (1987), Map Projections: A Working Manual, chapter 3.
/// </summary>
/// <param name="Radius">At the equator, in metres.</param>
internal sealed record Ellipsoid(double Radius, double Flattening)
{
    /// <summary>Each step of the inversion gains over two digits.</summary>
    private const int Iterations = 6;

    public static Ellipsoid Wgs84 { get; } = new(6_378_137, 1 / 298.257223563);

    public double Eccentricity { get; } = Math.Sqrt(Flattening * (2 - Flattening));

    /// <summary>The radius of the sphere that has the same area.</summary>
    public double AuthalicRadius => Radius * Math.Sqrt(AreaUpTo(1) / 2);

    /// <summary>The radius of a circle of latitude, in metres.</summary>
    public double ParallelRadius(double lat)
    {
        double flattened = Eccentricity * Math.Sin(lat);
        return Radius * Math.Cos(lat) / Math.Sqrt(1 - flattened * flattened);
    }

    /// <summary>The distance from the equator on a Mercator map of radius 1.</summary>
    public double Isometric(double lat) => Math.Asinh(Math.Tan(lat)) - Shortening(lat);

    public double FromIsometric(double isometric)
    {
        double lat = Math.Atan(Math.Sinh(isometric));
        int steps = Eccentricity > 0 ? Iterations : 0;
        for (int step = 0; step < steps; step++)
        {
            lat = Math.Atan(Math.Sinh(isometric + Shortening(lat)));
        }

        return lat;
    }

    /// <summary>The latitude on the sphere of the same area that has as much of it to the south.</summary>
    public double Authalic(double lat) => Math.Asin(Math.Clamp(AreaUpTo(Math.Sin(lat)) / AreaUpTo(1), -1, 1));

    public double FromAuthalic(double authalic)
    {
        double e2 = Eccentricity * Eccentricity;
        double e4 = e2 * e2;
        double e6 = e4 * e2;
        double first = (e2 / 3 + 31 * e4 / 180 + 517 * e6 / 5040) * Math.Sin(2 * authalic);
        double second = (23 * e4 / 360 + 251 * e6 / 3780) * Math.Sin(4 * authalic);
        double third = 761 * e6 / 45360 * Math.Sin(6 * authalic);
        return authalic + first + second + third;
    }

    private double Shortening(double lat) => Eccentricity * Math.Atanh(Eccentricity * Math.Sin(lat));

    /// <summary>Snyder's q, which grows as the area between the equator and the latitude with this sine.</summary>
    private double AreaUpTo(double sine)
    {
        double e = Eccentricity;
        return e == 0 ? 2 * sine : (1 - e * e) * (sine / (1 - e * e * sine * sine) + Math.Atanh(e * sine) / e);
    }
}
