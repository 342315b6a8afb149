using System.ComponentModel;
using System.Globalization;
using Microsoft.AspNetCore.Mvc;
using Weighvane.Data;
using Weighvane.Server.Http;

namespace Weighvane.Server.Results;

internal sealed record ArrayQuery(
    [
        FromQuery(Name = "format"),
        Choices("json", "csv", "nc", "png"),
        Description("By default what the Accept header asks for, or JSON.")
    ]
        string? Format,
    [
        FromQuery(Name = "select"),
        Description(
            "Picks by label, such as `algorithm:ega`. Repeat it for more. Dates and numbers also take `last` and ranges `a..b`."
        )
    ]
        string[]? Select,
    [FromQuery(Name = "near"), Description("Picks the cell closest to `latitude,longitude`.")] string? Near,
    [FromQuery(Name = "mean"), Choices("area"), Description("Averages over space by area, skipping missing cells.")]
        string? Mean
)
{
    public Subject Apply(Subject subject)
    {
        if (Mean is not (null or "area") || (Mean is not null && Near is not null))
        {
            throw Refuse.Malformed(
                Mean is "area"
                    ? "near= and mean=area exclude each other. Keep one."
                    : $"mean cannot be {Words.Quote(Mean)}. The one choice is mean=area."
            );
        }
        return subject.Narrow(Select ?? [], Near is null ? null : Point(Near), Mean is not null);
    }

    private static (double, double) Point(string text) =>
        text.Split(',')
            .Select(part =>
                double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double degrees)
                    ? degrees
                    : double.NaN
            )
            .ToArray()
            is [>= -90 and <= 90 and var lat, >= -360 and <= 360 and var lon]
            ? (lat, lon)
            : throw Refuse.Malformed(
                $"near cannot be {Words.Quote(text)}. Give latitude,longitude in degrees, such as near=51.5,-0.1."
            );
}
