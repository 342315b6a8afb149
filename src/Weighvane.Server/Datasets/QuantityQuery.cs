using System.Globalization;
using Weighvane.Data.Quantities;
using Weighvane.Data.Time;
using Weighvane.Server.Http;

namespace Weighvane.Server.Datasets;

/// <summary>Reads the upload's parameters that say what its values mean.</summary>
internal static class QuantityQuery
{
    private const string None = "none";

    public static Quantity Read(UploadQuery query) =>
        new()
        {
            Aggregate = Input.Choice<Aggregate>(query.Aggregate, "aggregate") is { } aggregate
                ? Given(aggregate)
                : default,
            Bounds = query.Bounds is null ? default : Given(ParseBounds(query.Bounds)),
            Circular = query.Circular is null ? default : Given(ParseTurn(query.Circular)),
            Difference = query.Difference is { } isDifference ? Given(isDifference) : default,
        };

    public static Zone ParseZone(string text)
    {
        // In a query, a plus sign that was not escaped arrives as a space.
        string name = text.Replace(' ', '+');
        return ZoneNames.Find(name)
            ?? Zone.Named(name)
            ?? throw UploadQuery.Wrong("timeZone", text, "a name such as Europe/Berlin, or an offset such as -05:00");
    }

    private static Known<T> Given<T>(T value) => new(value, Basis.Parameter);

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && double.IsFinite(number)
            ? number
            : null;

    private static Bounds ParseBounds(string text)
    {
        if (text == None)
        {
            return default;
        }

        string[] ends = text.Split(',', StringSplitOptions.TrimEntries);
        if (
            ends.Length != 2
            || ends.Any(end => end.Length > 0 && Number(end) is null)
            || Number(ends[0]) >= Number(ends[1])
        )
        {
            throw UploadQuery.Wrong(
                "bounds",
                text,
                "the lower and the upper, as in 0,100; one of them, as in 0, ; or none"
            );
        }

        return new Bounds(Number(ends[0]), Number(ends[1]));
    }

    private static double? ParseTurn(string text)
    {
        if (text != None && Number(text) is not > 0)
        {
            throw UploadQuery.Wrong("circular", text, "the size of a full turn, such as 360; or none");
        }

        return Number(text);
    }
}
