using System.Text.Json;
using Weighvane.Data.Arrays;
using Weighvane.Data.Space;

namespace Weighvane.Data.Preparation;

/// <summary>The degree-day model of demand, with its coefficients for each place.</summary>
internal sealed class Demand(DegreeDayOptions options, Places places)
{
    private readonly Func<int, double> baseLoad = Coefficient("base", options.Base, 0, places);
    private readonly Func<int, double> heating = Coefficient(
        "heating",
        options.Heating,
        options.Cooling is null ? 1 : 0,
        places
    );
    private readonly Func<int, double> cooling = Coefficient("cooling", options.Cooling, 0, places);

    /// <summary>Turns temperatures [row, cell] in °C into demand.</summary>
    public void Apply(Span<double> values, CellSet cells)
    {
        foreach (var (place, cell) in cells.Cells.Index())
        {
            var (constant, perCold, perHeat) = (baseLoad(cell), heating(cell), cooling(cell));
            for (int i = place; i < values.Length; i += cells.Count)
            {
                values[i] =
                    constant
                    + perCold * Math.Max(options.HeatingBelow - values[i], 0)
                    + perHeat * Math.Max(values[i] - options.CoolingAbove, 0);
            }
        }
    }

    private static Func<int, double> Coefficient(string name, JsonElement? given, double otherwise, Places places)
    {
        if (given is not { ValueKind: JsonValueKind.Object } byRegion)
        {
            double value = given is null ? otherwise : Number(given.Value, name);
            return _ => value;
        }
        var regions = (places as Stations)?.Names
            ?? throw Refuse.Unusable(
                $"prepare.degreeDays.{name} is given by region, but there are none. Set prepare.regions, or give one number."
            );
        if (byRegion.EnumerateObject().Select(member => member.Name).Except(regions).FirstOrDefault() is { } unknown)
        {
            throw Refuse.Unusable(
                $"prepare.degreeDays.{name} names {Words.Quote(unknown)}, which is not one of the regions: {Words.List(regions)}."
            );
        }
        double[] values =
        [
            .. regions.Select(region =>
                byRegion.TryGetProperty(region, out var value)
                    ? Number(value, name)
                    : throw Refuse.Unusable(
                        $"prepare.degreeDays.{name} has no number for the region {Words.Quote(region)}. Add one."
                    )
            ),
        ];
        return cell => values[cell];
    }

    private static double Number(JsonElement value, string name) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double number) && double.IsFinite(number)
            ? number
            : throw Refuse.Malformed(
                $"prepare.degreeDays.{name} must be a number, or an object with a number for each region."
            );
}
