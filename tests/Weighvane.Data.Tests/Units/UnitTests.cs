using Weighvane.Data.Tests.Formats;
using Weighvane.Data.Time;
using Weighvane.Data.Units;

namespace Weighvane.Data.Tests.Units;

public class UnitTests
{
    [Theory]
    [InlineData(300, "Kelvin_scale", 26.85, "degC")]
    [InlineData(212, "°F", 100, "degrees Celsius")]
    [InlineData(1e-5, "kg m-2 s-1", 0.864, "mm/day")]
    [InlineData(1e-5, "kg/m^2/s", 0.036, "mm h⁻¹")]
    [InlineData(1e-8, "m s**-1", 0.864, "mm d-1")]
    [InlineData(0.002, "m", 2, "kg m**-2")]
    [InlineData(101_300, "Pa", 1013, "hPa")]
    [InlineData(36, "km/h", 10, "m/s")]
    [InlineData(1, "knots", 1.852, "km h-1")]
    [InlineData(1500, "MW", 1.5, "GW")]
    [InlineData(2e9, "mW", 2, "MW")]
    [InlineData(1, "Mm", 1e9, "mm")]
    [InlineData(1000, "MM", 1, "m")]
    [InlineData(45, "%", 0.45, "1")]
    [InlineData(0.45, "(0 - 1)", 45, "percent")]
    [InlineData(2e12, "Wh", 2, "TWh")]
    [InlineData(3.6, "MJ m-2", 1, "kWh/m²")]
    [InlineData(1500, "µg/m3", 1.5e-6, "kg m-3")]
    [InlineData(1, "ug m-3", 1000, "ng m**-3")]
    [InlineData(2, "mm/6h", 8, "mm/day")]
    [InlineData(215, "0.1 degC", 294.65, "K")]
    [InlineData(3, "1e-2 kg", 30, "g")]
    [InlineData(2, "10^3 m3/s", 2e6, "L s-1")]
    [InlineData(8, "g/kg", 0.008, "kg kg-1")]
    [InlineData(86_400, "J m**-2 day-1", 1, "W m-2")]
    public void Usual_spellings_convert(double value, string from, double expected, string to) =>
        Assert.Equal(expected, Convert(value, from, to), 1e-9);

    [Fact]
    public void A_rate_by_the_month_uses_that_months_length() =>
        Assert.Equal(2, Convert(56, "mm/month", "mm/day", new Period(new Stamp(2001, 2), new Stamp(2001, 3))), 1e-12);

    [Theory]
    [InlineData("K", "mm/day")]
    [InlineData("mm", "mm/day")]
    [InlineData("m**2 s**-2", "m")]
    public void Known_units_that_do_not_convert_are_refused_by_name(string from, string to) =>
        Opened.Refused(RefusalKind.Unusable, () => Convert(1, from, to), $"'{from}'", $"'{to}'");

    [Theory]
    [InlineData("unitless", "K")]
    [InlineData(null, "K")]
    [InlineData("1", "K")]
    [InlineData("degrees", "degC")]
    [InlineData("mwh", "MWh")]
    [InlineData("kelvin", "K")]
    public void Unknown_and_equal_units_pass_unchanged(string? from, string to) =>
        Assert.Null(Conversion.Between(from, "a", to, "b"));

    private static double Convert(double value, string from, string to, Period? period = null)
    {
        double[] values = [value];
        Conversion.Between(from, "a", to, "b")!.Apply(values, period);
        return values[0];
    }
}
