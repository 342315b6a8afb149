using System.Runtime.InteropServices;

namespace Weighvane.Methods.Terciles;

/// <summary>Area-weighted sums over the scored cells of one map, of the forecast anomaly Y and the observed one O. Those of tiles add up.</summary>
internal readonly record struct MapSums(double Area, double Products, double Forecasts, double Outcomes)
{
    public static readonly string[] Labels = ["1", "YO", "YY", "OO"];

    /// <summary>NaN for a forecast of ⅓ everywhere, whose anomalies are only rounding.</summary>
    public double Correlation => Forecasts > 1e-24 * Area ? Products / Math.Sqrt(Forecasts * Outcomes) : double.NaN;

    public double MeanSquaredError => (Forecasts - 2 * Products + Outcomes) / Area;

    public static Span<MapSums> In(Span<double> values) => MemoryMarshal.Cast<double, MapSums>(values);

    public static MapSums Of(ReadOnlySpan<double> forecasts, ReadOnlySpan<double> outcomes, double[] areas)
    {
        MapSums sums = default;
        for (int cell = 0; cell < areas.Length; cell++)
        {
            sums = sums.With(forecasts[cell], outcomes[cell], areas[cell]);
        }

        return sums;
    }

    /// <summary>With one more pair, unless either side is missing.</summary>
    public MapSums With(double y, double o, double area) =>
        double.IsNaN(y + o)
            ? this
            : new(Area + area, Products + area * y * o, Forecasts + area * y * y, Outcomes + area * o * o);
}
