using System.Runtime.InteropServices;
using System.Text.Json;

namespace Weighvane.Data.Formats.Grib;

/// <summary>The keys of one message that we use. Its positions follow it if its grid is new, and then its values.</summary>
internal sealed record GribHeader(
    int Points,
    bool NewGrid,
    Dictionary<string, string?> Texts,
    Dictionary<string, long?> Integers,
    string? Refusal = null,
    RefusalKind Kind = default
);

/// <summary>Decodes GRIB into plain headers and numbers.</summary>
/// <remarks>ecCodes aborts the process on some damaged input, so a server runs this in a process of its own.</remarks>
public static class GribDecoder
{
    private const double NoValue = 3.4028234663852886e38;

    private static readonly string[] TextKeys =
    [
        "shortName",
        "cfVarName",
        "units",
        "typeOfLevel",
        "level",
        "stepType",
        "gridType",
        "md5GridSection",
        "dataType",
        "centre",
        "origin",
        "system",
    ];

    private static readonly string[] IntegerKeys =
    [
        "dataDate",
        "dataTime",
        "stepUnits",
        "startStep",
        "endStep",
        "number",
        "indexingDate",
        "indexingTime",
        "verifyingMonth",
        "indicatorOfUnitForTimeRange",
        "lengthOfTimeRange",
        "Ni",
        "Nj",
        "jPointsAreConsecutive",
    ];

    public static bool IsInstalled => EcCodes.IsInstalled;

    public static void Decode(Stream input, Stream output)
    {
        using var writer = new BinaryWriter(output, System.Text.Encoding.UTF8, leaveOpen: true);
        var grids = new HashSet<string?>();
        try
        {
            foreach (byte[] bytes in GribMessages.Read(input))
            {
                using var message = new EcCodes(bytes);

                // Code table 4.4: steps in months (3) and years (4) stay so, those under an hour become minutes (0), and the rest hours (1).
                message.Set(
                    "stepUnits",
                    message.Integer("indicatorOfUnitOfTimeRange") switch
                    {
                        3 => 3,
                        4 => 4,
                        0 or 13 or 14 or 254 => 0,
                        _ => 1,
                    }
                );
                message.Set("missingValue", NoValue);
                long points = message.Integer("numberOfDataPoints") is > 0 and long count
                    ? count
                    : throw EcCodes.Damaged();
                InputLimits.Check(points, InputLimits.Cells, "cells in the grid");
                var texts = TextKeys.ToDictionary(key => key, message.Text);
                if (texts["gridType"] is "sh" or "reduced_gg" or "reduced_ll" or "unstructured_grid")
                {
                    throw Refuse.Unusable(
                        $"The GRIB grid is of the kind '{texts["gridType"]}', which has no rows and columns. Ask the provider for a regular grid (grid=1/1 in a MARS or CDS request)."
                    );
                }
                var header = new GribHeader(
                    (int)points,
                    grids.Add(texts["md5GridSection"]),
                    texts,
                    IntegerKeys.ToDictionary(key => key, message.Integer)
                );
                string[] keys = header.NewGrid ? ["latitudes", "longitudes", "values"] : ["values"];
                double[][] arrays = [.. keys.Select(key => message.Numbers(key, header.Points))];
                MissingValues.Erase(arrays[^1], NoValue);
                writer.Write(JsonSerializer.Serialize(header));
                Array.ForEach(arrays, numbers => writer.Write(MemoryMarshal.AsBytes(numbers.AsSpan())));
            }
        }
        catch (RefusalException refusal)
        {
            writer.Write(JsonSerializer.Serialize(new GribHeader(0, false, [], [], refusal.Message, refusal.Kind)));
        }
    }
}
