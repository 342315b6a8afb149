using System.Globalization;
using System.Text.RegularExpressions;

namespace Weighvane.Data.Time;

/// <summary>The ways in which people write a zone.</summary>
public static partial class ZoneNames
{
    private const int SecondsPerHour = 3600;
    private const int MaxHours = 14;

    private static readonly Dictionary<string, double> HoursAhead = new (double Hours, string Names)[]
    {
        (-10, "HST"),
        (-9, "AKST"),
        (-8, "PST AKDT"),
        (-7, "MST PDT"),
        (-6, "CST MDT"),
        (-5, "EST CDT"),
        (-4, "EDT"),
        (-3.5, "NST"),
        (-3, "ADT BRT ART"),
        (-2.5, "NDT"),
        (0, "Z UT UTC GMT WET"),
        (1, "CET MEZ WEST BST WAT"),
        (2, "CEST MESZ EET SAST CAT"),
        (3, "EEST MSK EAT"),
        (5, "PKT"),
        (7, "ICT WIB"),
        (8, "AWST HKT SGT PHT"),
        (9, "JST KST"),
        (9.5, "ACST"),
        (10, "AEST"),
        (10.5, "ACDT"),
        (11, "AEDT"),
        (12, "NZST"),
        (13, "NZDT"),
    }
        .SelectMany(zone => zone.Names.Split(' ').Select(name => (name, zone.Hours)))
        .ToDictionary(StringComparer.OrdinalIgnoreCase);

    // As in the tz database, the European names follow summer time where they stand for a whole column, and MST and EST do not.
    private static readonly Dictionary<string, string> WithSummerTime = new (string Zone, string Names)[]
    {
        ("Europe/Lisbon", "WET WET/WEST"),
        ("Europe/London", "GMT/BST"),
        ("Europe/Brussels", "CET CET/CEST MEZ/MESZ"),
        ("Europe/Athens", "EET EET/EEST"),
        ("America/New_York", "ET EPT EST/EDT"),
        ("America/Chicago", "CT CPT CST/CDT"),
        ("America/Denver", "MT MPT MST/MDT"),
        ("America/Los_Angeles", "PT PPT PST/PDT"),
        ("Australia/Sydney", "AEST/AEDT"),
        ("Pacific/Auckland", "NZST/NZDT"),
    }
        .SelectMany(zone => zone.Names.Split(' ').Select(name => (name, zone.Zone)))
        .ToDictionary(StringComparer.OrdinalIgnoreCase);

    /// <summary>The offset that one stamp states: <c>+09:00</c>, <c>UTC+9</c> or <c>CEST</c>.</summary>
    public static int? Offset(string text)
    {
        if (HoursAhead.TryGetValue(text, out double hours))
        {
            return (int)(hours * SecondsPerHour);
        }

        var match = Signed().Match(text);
        int Part(string name) =>
            match.Groups[name].Success ? int.Parse(match.Groups[name].ValueSpan, CultureInfo.InvariantCulture) : 0;

        if (!match.Success || Part("hours") > MaxHours)
        {
            return null;
        }

        int seconds = Part("hours") * SecondsPerHour + Part("minutes") * 60;
        return match.Groups["sign"].Value == "+" ? seconds : -seconds;
    }

    /// <summary>The clock of a whole column or file: an offset, an abbreviation, or a name such as <c>Europe/Berlin</c>.</summary>
    public static Zone? Find(string text)
    {
        if (WithSummerTime.TryGetValue(text.Replace(" ", "", StringComparison.Ordinal), out string? name))
        {
            return Zone.Named(name);
        }

        if (Offset(text) is { } seconds)
        {
            return Zone.Fixed(seconds);
        }

        return text.Contains('/', StringComparison.Ordinal) ? Zone.Named(text) : null;
    }

    /// <summary>Whether it speaks of a clock without telling which: local time, or letters that several zones share.</summary>
    public static bool IsUntold(string text) => Untold().IsMatch(text);

    /// <summary>Whether it is read as one zone, though another has the same letters.</summary>
    public static bool IsShared(string text) => text.ToUpperInvariant() is "CST" or "BST";

    [GeneratedRegex(
        "^(?:UTC|GMT)? ?(?<sign>[-+−]) ?(?<hours>[0-9]{1,2})(?::?(?<minutes>[0-5][0-9]))?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Signed();

    [GeneratedRegex("^(?:L[SD]?T|LST/LDT|IST|AST|local(?: standard| solar)?(?: ?time)?)$", RegexOptions.IgnoreCase)]
    private static partial Regex Untold();
}
