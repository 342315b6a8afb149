using System.Globalization;
using System.Text.RegularExpressions;

namespace Weighvane.Data.Units;

/// <summary>A unit of measure that we know: SI value = <see cref="Scale"/> · value + <see cref="Offset"/>.</summary>
/// <param name="Powers">Of kilograms, metres, seconds and kelvins. A mass of water on an area counts as its depth.</param>
/// <param name="PerMonth">Whether it is a rate by the month, whose scale holds for a month of mean length.</param>
public readonly partial record struct Unit(
    (int Mass, int Length, int Time, int Temperature) Powers,
    double Scale,
    double Offset = 0,
    bool PerMonth = false
)
{
    public const double SecondsPerMonth = 365.2425 * 86_400 / 12;

    private static readonly Dictionary<string, Unit> Symbols = new (string Names, Unit Unit)[]
    {
        ("m meter meters metre metres gpm", new((0, 1, 0, 0), 1)),
        ("mm millimeter millimeters millimetre millimetres", new((0, 1, 0, 0), 1e-3)),
        ("cm", new((0, 1, 0, 0), 1e-2)),
        ("dam", new((0, 1, 0, 0), 10)),
        ("km", new((0, 1, 0, 0), 1e3)),
        ("in inch inches", new((0, 1, 0, 0), 0.0254)),
        ("ft foot feet", new((0, 1, 0, 0), 0.3048)),
        ("s sec second seconds", new((0, 0, 1, 0), 1)),
        ("min minute", new((0, 0, 1, 0), 60)),
        ("h hr hour hours", new((0, 0, 1, 0), 3600)),
        ("d day days dy", new((0, 0, 1, 0), 86_400)),
        ("wk week", new((0, 0, 1, 0), 604_800)),
        ("mo mon month", new((0, 0, 1, 0), SecondsPerMonth, PerMonth: true)),
        ("yr year", new((0, 0, 1, 0), 12 * SecondsPerMonth)),
        ("kg", new((1, 0, 0, 0), 1)),
        ("g", new((1, 0, 0, 0), 1e-3)),
        ("pa pascal pascals", new((1, -1, -2, 0), 1)),
        ("hpa mb mbar millibar millibars hectopascal hectopascals", new((1, -1, -2, 0), 100)),
        ("kpa", new((1, -1, -2, 0), 1e3)),
        ("bar", new((1, -1, -2, 0), 1e5)),
        ("atm", new((1, -1, -2, 0), 101_325)),
        ("inhg", new((1, -1, -2, 0), 3386.389)),
        ("kt kts kn knot knots", new((0, 1, -1, 0), 1852 / 3600.0)),
        ("mps", new((0, 1, -1, 0), 1)),
        ("mph", new((0, 1, -1, 0), 0.44704)),
        ("kph kmh", new((0, 1, -1, 0), 1 / 3.6)),
        ("w watt watts", new((1, 2, -3, 0), 1)),
        ("kw", new((1, 2, -3, 0), 1e3)),
        ("mw", new((1, 2, -3, 0), 1e6)),
        ("gw", new((1, 2, -3, 0), 1e9)),
        ("j", new((1, 2, -2, 0), 1)),
        ("kwh", new((1, 2, -2, 0), 3.6e6)),
        ("mwh", new((1, 2, -2, 0), 3.6e9)),
        ("gwh", new((1, 2, -2, 0), 3.6e12)),
    }
        .SelectMany(entry => entry.Names.Split(' ').Select(name => (name, entry.Unit)))
        .ToDictionary();

    public bool IsTemperature => Powers == (0, 0, 0, 1);

    public bool IsLength => Powers == (0, 1, 0, 0);

    public static string Squared(string units) => units.All(char.IsLetter) ? $"{units}^2" : $"({units})^2";

    /// <summary>Reads a unit in its usual spellings; null for one that we do not know.</summary>
    public static Unit? Parse(string? text)
    {
        // Case is ignored, except where it is all that tells milliwatts from megawatts.
        if (text is not { Length: > 0 and < 64 } || text.Contains("mW", StringComparison.Ordinal))
        {
            return null;
        }
        text = text.Trim().ToLowerInvariant().Replace("of water equivalent", "", StringComparison.Ordinal);
        return Temperature(text) ?? Product(text is "ms-1" or "ms^-1" or "ms**-1" ? "m/s" : text);
    }

    private static Unit? Temperature(string text) =>
        TemperatureFrills().Replace(text, "") switch
        {
            "k" or "kelvin" or "kelvins" => new((0, 0, 0, 1), 1),
            "c" or "celsius" or "celcius" or "centigrade" or "℃" => new((0, 0, 0, 1), 1, 273.15),
            "f" or "fahrenheit" or "℉" => new((0, 0, 0, 1), 5.0 / 9, 273.15 - 32 * 5.0 / 9),
            _ => null,
        };

    private static Unit? Product(string text)
    {
        text = string.Concat(
            text.Replace(" per ", "/", StringComparison.Ordinal)
                .Select(c =>
                    c switch
                    {
                        '⁻' or '−' => '-',
                        '¹' => '1',
                        '²' => '2',
                        '³' => '3',
                        _ => c,
                    }
                )
        );
        var match = Factors().Match(text);
        var powers = (Mass: 0, Length: 0, Time: 0, Temperature: 0);
        var scale = 1.0;
        var perMonth = false;
        bool dividing = false;
        for (int i = 0; i < match.Groups["symbol"].Captures.Count; i++)
        {
            if (!Symbols.TryGetValue(match.Groups["symbol"].Captures[i].Value, out var factor))
            {
                return null;
            }
            dividing |= match.Groups["joint"].Captures[i].Value.Contains('/', StringComparison.Ordinal);
            int power = int.TryParse(
                match.Groups["power"].Captures[i].ValueSpan,
                CultureInfo.InvariantCulture,
                out int written
            )
                ? written
                : 1;
            power = dividing ? -Math.Abs(power) : power;
            powers = (
                powers.Mass + power * factor.Powers.Mass,
                powers.Length + power * factor.Powers.Length,
                powers.Time + power * factor.Powers.Time,
                0
            );
            scale *= Math.Pow(factor.Scale, power);
            perMonth |= factor.PerMonth && power == -1;
        }
        return !match.Success ? null
            : powers is (1, -2, 0 or -1, 0) ? new Unit((0, 1, powers.Time, 0), scale * 1e-3, 0, perMonth)
            : new Unit(powers, scale, 0, perMonth);
    }

    [GeneratedRegex(@"degrees?|deg|scale|[°º_\s.]")]
    private static partial Regex TemperatureFrills();

    [GeneratedRegex(
        @"^(?:(?<joint>[\s.*·/(]*)(?<symbol>(?>[a-z]+))(?:\*\*|\^)?[({]?(?<power>(?>(?:[-+]?[0-9])?))[)}]*)+\s*$"
    )]
    private static partial Regex Factors();
}
