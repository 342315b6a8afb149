namespace Weighvane.Data.Formats.Tables;

/// <summary>One provider's habits. Headings are written as <see cref="RoleNames.Simplify"/> leaves them, with spaces between.</summary>
/// <param name="Signs">The headings by which it is known.</param>
/// <param name="Roles">Each goes to the first column of that heading that is still free, if there is one.</param>
internal sealed record KnownLayout(string Provider, string Signs, params (string Heading, Role Role)[] Roles)
{
    /// <summary>The column of what happened, beside the forecasts.</summary>
    public string? Observed { get; init; }

    /// <summary>The one forecast, where the other columns are its parts.</summary>
    public string? Forecast { get; init; }

    /// <summary>Whether each hour's number is that of its end.</summary>
    public bool HoursEnd { get; init; }

    /// <summary>The number that stands for no value, in some columns or with <c>*</c> in all.</summary>
    public (double Mark, string Headings)[] Missing { get; init; } = [];

    /// <summary>The text that stands for no value.</summary>
    public string? MissingText { get; init; }

    public IEnumerable<double> MarksUnder(string heading) =>
        Missing
            .Where(entry => entry.Headings == "*" || entry.Headings.Split(' ').Contains(RoleNames.Simplify(heading)))
            .Select(entry => entry.Mark);
}

/// <summary>The providers whose tables the general rules would misread or refuse. The first that fits applies.</summary>
internal static class KnownLayouts
{
    private static readonly KnownLayout[] All =
    [
        new("Prophet", "ds yhat", ("cutoff", Role.Init)) { Observed = "y", Forecast = "yhat" },
        new("Nixtla", "ds cutoff", ("cutoff", Role.Init), ("uniqueid", Role.Station)) { Observed = "y" },
        new("Nixtla", "ds uniqueid", ("uniqueid", Role.Station)) { Observed = "y" },
        new("DWD", "stationsid messdatum", ("stationsid", Role.Station), ("messdatum", Role.Time))
        {
            Missing = [(-999, "*")],
        },
        new(
            "DWD",
            "stationsid messdatumbeginn messdatumende",
            ("stationsid", Role.Station),
            ("messdatumbeginn", Role.Time),
            ("messdatumende", Role.End)
        )
        {
            Missing = [(-999, "*")],
        },
        new("KNMI", "stn yyyymmdd hh") { HoursEnd = true },
        new(
            "NDBC",
            "mm dd hh wspd",
            ("yy", Role.Year),
            ("mm", Role.Month),
            ("dd", Role.Day),
            ("hh", Role.Hour),
            ("mm", Role.Minute)
        )
        {
            Missing = [(99, "wspd gst wvht dpd apd vis tide"), (999, "wdir wd mwd atmp wtmp dewp"), (9999, "pres bar")],
            MissingText = "MM",
        },
        new("station archives", "yyyy mm", ("mm", Role.Month), ("dd", Role.Day), ("mm", Role.Minute)),
        new("station archives", "year mm", ("mm", Role.Month), ("dd", Role.Day), ("mm", Role.Minute)),
    ];

    public static KnownLayout? Of(IEnumerable<string> header)
    {
        var names = header.Select(RoleNames.Simplify).ToHashSet();
        return Array.Find(All, layout => names.IsSupersetOf(layout.Signs.Split(' ')));
    }
}
