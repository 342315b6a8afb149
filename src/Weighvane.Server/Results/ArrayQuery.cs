using System.ComponentModel;
using System.Globalization;
using Microsoft.AspNetCore.Mvc;
using Weighvane.Data;
using Weighvane.Server.Http;
using Weighvane.Server.Pictures;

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
    public ServedArray Apply(ServedArray served)
    {
        if (Mean is not (null or "area"))
        {
            throw Refuse.Malformed($"mean cannot be {Words.Quote(Mean)}. The one choice is mean=area.");
        }

        if (Mean is not null && Near is not null)
        {
            throw Refuse.Malformed("near= and mean=area exclude each other. Keep one.");
        }
        return served.Narrow(Select ?? [], Near is null ? null : Point(Near), Mean is not null);
    }

    private static (double Lat, double Lon) Point(string text)
    {
        double[] degrees = Array.ConvertAll(text.Split(','), Number);
        if (degrees is not [>= -90 and <= 90, >= -360 and <= 360])
        {
            throw Refuse.Malformed(
                $"near cannot be {Words.Quote(text)}. Give latitude,longitude in degrees, such as near=51.5,-0.1."
            );
        }

        return (degrees[0], degrees[1]);
    }

    private static double Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : double.NaN;
}
