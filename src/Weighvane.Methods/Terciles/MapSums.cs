using System.Runtime.InteropServices;

namespace Weighvane.Methods.Terciles;

/// <summary>Area-weighted sums over the scored cells of one map, of the forecast anomaly Y and the observed one O. Those of tiles add up.</summary>
internal readonly record struct MapSums(double Area, double Products, double Forecasts, double Outcomes)
{
    public static readonly string[] Labels = ["1", "YO", "YY", "OO"];

    /// <summary>NaN for a forecast of ⅓ everywhere, whose anomalies are only rounding.</summary>
    public double Correlation => Forecasts > 1e-24 * Area ? Products / Math.Sqrt(Forecasts * Outcomes) : double.NaN;

    public static Span<MapSums> In(Span<double> values) => MemoryMarshal.Cast<double, MapSums>(values);

    public static MapSums Of(ReadOnlySpan<double> forecasts, ReadOnlySpan<double> outcomes, double[] areas)
    {
        MapSums sums = default;
        for (int cell = 0; cell < areas.Length; cell++)
        {
            double y = forecasts[cell];
            double o = outcomes[cell];
            double area = areas[cell];
            if (!double.IsNaN(y + o))
            {
                sums = new(
                    sums.Area + area,
                    sums.Products + area * y * o,
                    sums.Forecasts + area * y * y,
                    sums.Outcomes + area * o * o
                );
            }
        }
        return sums;
    }
}
