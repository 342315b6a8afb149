namespace Weighvane.Data.Space;

public static class Sphere
{
    /// <summary>An angle in degrees, from 0 up to 360.</summary>
    public static double Wrap(double degrees) => degrees - 360 * Math.Floor(degrees / 360);

    /// <summary>How far east of <paramref name="origin"/> a longitude lies, from −180 up to 180.</summary>
    public static double East(double lon, double origin) => Wrap(lon - origin + 180) - 180;

    public static double Sin(double degrees) => double.SinPi(degrees / 180);

    public static double Cos(double degrees) => double.CosPi(degrees / 180);

    /// <summary>The great-circle distance in degrees, by the haversine formula.</summary>
    public static double Arc((double Lat, double Lon) a, (double Lat, double Lon) b)
    {
        double north = Sin((a.Lat - b.Lat) / 2);
        double east = Sin((a.Lon - b.Lon) / 2);
        double haversine = north * north + Cos(a.Lat) * Cos(b.Lat) * east * east;
        return 360 * double.AsinPi(Math.Min(1, Math.Sqrt(haversine)));
    }

    public static bool SamePlace((double Lat, double Lon) a, (double Lat, double Lon) b) =>
        Math.Abs(a.Lat - b.Lat) <= Places.Tolerance && Math.Abs(East(a.Lon, b.Lon)) <= Places.Tolerance;

    /// <summary>Of these cells, the first whose centre is closest to the point by great circle; −1 if none has a centre.</summary>
    public static int Closest(Places places, IEnumerable<int> cells, double lat, double lon)
    {
        (int Cell, double Haversine) best = (-1, double.PositiveInfinity);
        foreach (int cell in cells)
        {
            var centre = places.Centre(cell);
            double north = Sin((centre.Lat - lat) / 2);
            double east = Sin((centre.Lon - lon) / 2);
            double haversine = north * north + Cos(lat) * Cos(centre.Lat) * east * east;
            best = haversine < best.Haversine ? (cell, haversine) : best;
        }
        return best.Cell;
    }
}
