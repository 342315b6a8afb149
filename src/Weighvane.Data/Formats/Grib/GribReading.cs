using System.Runtime.InteropServices;
using System.Text.Json;
using Weighvane.Data.Arrays;

namespace Weighvane.Data.Formats.Grib;

/// <summary>Makes a dataset of what <see cref="GribDecoder"/> wrote.</summary>
internal sealed class GribReading(FileStream decoded, ReadOptions options, Remarks remarks)
{
    private readonly Dictionary<string, long> grids = [];

    public RawData Read()
    {
        var messages = Choose(Index());
        var first = messages[0].Header;
        var placement = Place(first);
        var times = new GribTiming(options, remarks);
        var timings = messages.ConvertAll(message => times.StepOf(message.Header));
        var steps = timings.Distinct().Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        bool ensemble =
            messages.Exists(message => message.Header.Integers["number"] is not null)
            && first.Texts["dataType"] is not ("an" or "fc");
        var members = messages.Select(message => message.Header.Integers["number"] ?? 0).Distinct().Order().ToList();
        var slabs = messages
            .Select(
                (message, i) =>
                    (
                        message.Values,
                        Field: new RawField(
                            0,
                            steps[timings[i]],
                            members.BinarySearch(message.Header.Integers["number"] ?? 0)
                        )
                    )
            )
            .Chunk(Math.Clamp(RawData.SlabValues / first.Points, 1, RawData.SlabFields))
            .Select(batch => new RawSlab(
                [.. batch.Select(message => message.Field)],
                Numbers([.. batch.Select(message => message.Values)], first.Points)
            ));
        // A total's first step may be marked as an instant.
        var typical = messages[^1].Header;
        var (timing, declared) = times.Read([.. steps.Keys], typical);
        string? units = first.Texts["units"] is "unknown" or "~" ? null : first.Texts["units"];
        return new RawData("GRIB", timing, placement, slabs)
        {
            SampleKind = ensemble || members.Count > 1 ? SampleKind.Member : SampleKind.None,
            Samples = members.ConvertAll(member => $"{member}"),
            Variable = first.Texts["shortName"],
            Units = Declarations.UnitsOf(units, typical.Texts["stepType"], options, remarks),
            Declared = declared,
            DeclaresMissing = true,
        };
    }

    private List<(GribHeader Header, long Values)> Index()
    {
        var messages = new List<(GribHeader, long)>();
        decoded.Position = 0;
        using var reader = new BinaryReader(decoded, System.Text.Encoding.UTF8, leaveOpen: true);
        while (decoded.Position < decoded.Length)
        {
            var header = JsonSerializer.Deserialize<GribHeader>(reader.ReadString())!;
            if (header.Refusal is { } refusal)
            {
                throw new RefusalException(header.Kind, refusal);
            }
            if (header.NewGrid)
            {
                grids[header.Texts["md5GridSection"] ?? ""] = decoded.Position;
                decoded.Position += 2L * sizeof(double) * header.Points;
            }
            messages.Add((header, decoded.Position));
            decoded.Position += (long)sizeof(double) * header.Points;
            InputLimits.Check(
                messages.Count,
                InputLimits.GribMessages,
                "or more GRIB messages",
                "Send them in several files."
            );
        }
        return messages.Count > 0 ? messages : throw EcCodes.Damaged();
    }

    private List<(GribHeader Header, long Values)> Choose(List<(GribHeader Header, long Values)> messages)
    {
        string[] keys = ["shortName", "typeOfLevel", "level", "stepType", "centre", "origin", "system"];
        List<string?> Found(string key) => [.. messages.Select(message => message.Header.Texts[key]).Distinct()];
        var picks = options
            .Select.Select(pick => (Key: RoleNames.Named(keys, key => key, pick.Key, "select"), Label: pick.Value))
            .Concat(options.Variables.Select(name => (Key: "shortName", Label: name)));
        foreach (var (key, label) in picks)
        {
            messages = messages.FindAll(message =>
                message.Header.Texts[key] == label || (key == "shortName" && message.Header.Texts["cfVarName"] == label)
            )
                is [_, ..] some
                ? some
                : throw Refuse.Unusable(
                    $"No GRIB message has the {key} {Words.Quote(label)}. Pick one of {Words.List(Found(key), 40)}."
                );
        }
        foreach (
            string key in keys.Where(key =>
                Found(key).Count > 1 && (key != "stepType" || Found(key).Count(type => type != "instant") > 1)
            )
        )
        {
            throw Refuse.Unusable(
                $"The GRIB messages differ in {key}: {Words.List(Found(key), 40)}. Pick one with {(key == "shortName" ? "variable=" : $"select={key}:")}…."
            );
        }
        return Found("md5GridSection").Count == 1
            ? messages
            : throw Refuse.Unusable(
                "The GRIB messages lie on different grids. Send each grid as a dataset of its own."
            );
    }

    private Placement Place(GribHeader header)
    {
        long at = grids[header.Texts["md5GridSection"] ?? ""];
        var lat = Numbers([at], header.Points);
        var lon = Numbers([at + (long)sizeof(double) * header.Points], header.Points);
        var across = (int)(header.Integers["Ni"] ?? 0);
        var down = (int)(header.Integers["Nj"] ?? 0);
        return Placements.GridOfPoints(lat, lon, whole: true)
            ?? (
                (long)across * down != header.Points ? throw EcCodes.Damaged()
                : header.Integers["jPointsAreConsecutive"] == 1 ? Placements.Curvilinear(across, down, lat, lon, null)
                : Placements.Curvilinear(down, across, lat, lon, null)
            );
    }

    private double[] Numbers(long[] positions, int count)
    {
        double[] values = GC.AllocateUninitializedArray<double>(positions.Length * count);
        for (int i = 0; i < positions.Length; i++)
        {
            decoded.Position = positions[i];
            decoded.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan(i * count, count)));
        }
        return values;
    }
}
