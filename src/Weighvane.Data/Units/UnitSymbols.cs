namespace Weighvane.Data.Units;

/// <summary>The symbols and names of single units, with the prefixes that each takes in practice.</summary>
internal static class UnitSymbols
{
    private const string OfEnergy = "u m k M G T P E";

    private static readonly Dimension Metres = new(Length: 1);
    private static readonly Dimension Seconds = new(Time: 1);
    private static readonly Dimension Kilograms = new(Mass: 1);
    private static readonly Dimension Speed = new(Length: 1, Time: -1);
    private static readonly Dimension Pressure = new(Mass: 1, Length: -1, Time: -2);
    private static readonly Dimension Energy = new(Mass: 1, Length: 2, Time: -2);
    private static readonly Dimension Flow = new(Length: 3, Time: -1);

    private static readonly Dictionary<string, (string Name, double Factor)> Prefixes = new()
    {
        ["n"] = ("nano", 1e-9),
        ["u"] = ("micro", 1e-6),
        ["m"] = ("milli", 1e-3),
        ["c"] = ("centi", 1e-2),
        ["d"] = ("deci", 1e-1),
        ["da"] = ("deca", 1e1),
        ["h"] = ("hecto", 1e2),
        ["k"] = ("kilo", 1e3),
        ["M"] = ("mega", 1e6),
        ["G"] = ("giga", 1e9),
        ["T"] = ("tera", 1e12),
        ["P"] = ("peta", 1e15),
        ["E"] = ("exa", 1e18),
    };

    private static readonly Entry[] Entries =
    [
        new("m", "meter metre", new(Metres, 1), "n u m c d da h k M G"),
        new("gpm", "", new(Metres, 1)),
        new("in", "inch inches", new(Metres, 0.0254)),
        new("ft", "foot feet", new(Metres, 0.3048)),
        new("mi", "mile", new(Metres, 1609.344)),
        new("s", "sec second", new(Seconds, 1), "n u m"),
        new("min", "minute", new(Seconds, 60)),
        new("h hr", "hour", new(Seconds, 3600)),
        new("d dy", "day", new(Seconds, 86_400)),
        new("wk", "week", new(Seconds, 604_800)),
        new("mo mon", "month", new(Seconds, Unit.SecondsPerMonth, PerMonth: true)),
        new("yr", "year", new(Seconds, 12 * Unit.SecondsPerMonth)),
        new("kt kts kn", "knot", new(Speed, 1852 / 3600.0)),
        new("mps", "", new(Speed, 1)),
        new("mph", "", new(Speed, 0.44704)),
        new("kph kmh", "", new(Speed, 1 / 3.6)),
        new("g", "gram", new(Kilograms, 1e-3), "n u m k M G T P"),
        new("t", "tonne", new(Kilograms, 1e3), "M G"),
        new("L l", "liter litre", new(new(Length: 3), 1e-3), "m h k M G"),
        new("cfs", "", new(Flow, 0.3048 * 0.3048 * 0.3048)),
        new("cms", "cumec", new(Flow, 1)),
        new("N", "newton", new(new(Mass: 1, Length: 1, Time: -2), 1)),
        new("Pa", "pascal", new(Pressure, 1), "d h k M"),
        new("bar", "bar", new(Pressure, 1e5), "m d"),
        new("mb", "", new(Pressure, 100)),
        new("atm", "", new(Pressure, 101_325)),
        new("inHg", "", new(Pressure, 3386.389)),
        new("mmHg", "", new(Pressure, 133.322387)),
        new("W", "watt", new(Energy.Times(Seconds, -1), 1), OfEnergy),
        new("J", "joule", new(Energy, 1), OfEnergy),
        new("Wh", "watthour", new(Energy, 3600), OfEnergy),
        new("K", "kelvin", new(new(Temperature: 1), 1), "m"),
        new("deg ° degT", "degree", new(new(Angle: 1), 1)),
        new("rad", "radian", new(new(Angle: 1), 180 / Math.PI)),
        new("%", "percent", new(default, 1e-2)),
        new("ppm ppmv", "", new(default, 1e-6)),
        new("ppb ppbv", "", new(default, 1e-9)),
    ];

    private static readonly Dictionary<string, Unit> Exact = Entries
        .SelectMany(entry => entry.Spellings())
        .DistinctBy(spelling => spelling.Text)
        .ToDictionary();

    // Written in the wrong case, mw and mwh are a grid's megawatts, and MM is millimetres of rain.
    private static readonly Dictionary<string, Unit> AnyCase = new[] { "MW", "MWh", "MJ" }
        .Concat(Exact.Keys.Where(text => text.Length > 1 || text is "m" or "s" or "h" or "d" or "g" or "W" or "J"))
        .DistinctBy(text => text.ToLowerInvariant())
        .ToDictionary(text => text, text => Exact[text], StringComparer.OrdinalIgnoreCase);

    /// <summary>Letter case counts, unless the symbol means nothing as it is written.</summary>
    public static Unit? Find(string symbol) =>
        Exact.TryGetValue(symbol, out var unit) || AnyCase.TryGetValue(symbol, out unit) ? unit : null;

    private sealed record Entry(string Symbols, string Names, Unit Unit, string Prefixed = "")
    {
        public IEnumerable<(string Text, Unit Unit)> Spellings()
        {
            foreach (string prefix in Split(Prefixed).Prepend(""))
            {
                var (word, factor) = Prefixes.GetValueOrDefault(prefix, ("", 1));
                var scaled = Unit with { Scale = factor * Unit.Scale };
                var symbols = Split(Symbols).Select(symbol => prefix + symbol);
                var names = Split(Names).SelectMany(name => new[] { word + name, $"{word}{name}s" });
                foreach (string text in symbols.Concat(names))
                {
                    yield return (text, scaled);
                }
            }
        }

        private static string[] Split(string words) => words.Split(' ', StringSplitOptions.RemoveEmptyEntries);
    }
}
