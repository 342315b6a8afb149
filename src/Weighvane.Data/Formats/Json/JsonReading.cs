using System.Text;
using System.Text.Json;
using Weighvane.Data.Formats.NetCdf;
using Weighvane.Data.Formats.Tables;

namespace Weighvane.Data.Formats.Json;

/// <summary>Reads JSON: the form that xarray's <c>to_dict</c> writes and results are served in, or a list of row objects.</summary>
internal static class JsonReading
{
    public static RawData Read(FileStream stream, ReadOptions options, Remarks remarks, Scratch scratch)
    {
        InputLimits.Check(stream.Length, InputLimits.JsonBytes, "bytes of JSON", "Send larger data as NetCDF or CSV.");
        var root = scratch.Own(Parse(stream)).RootElement;
        if (root.ValueKind == JsonValueKind.Array)
        {
            return new TableReading(new JsonTable(root), options, remarks, scratch).Read();
        }
        var variables = Members(root, "coords")
            .Concat(Members(root, "data_vars"))
            .Select(member => (Variable)JsonVariable.From(member.Name, member.Value, coordinate: true))
            .ToList();
        var attributes = JsonVariable.AttributesOf(root);
        if (root.TryGetProperty("data", out _))
        {
            string name =
                root.TryGetProperty("name", out var given)
                && given.ValueKind == JsonValueKind.String
                && variables.TrueForAll(other => other.Name != given.GetString())
                    ? given.GetString()!
                    : "value";
            variables.Add(JsonVariable.From(name, root, coordinate: false));
            options = options.Variables.Count > 0 ? options : options with { Variables = [name] };
        }
        else if (!root.TryGetProperty("data_vars", out _))
        {
            throw Refuse.Unusable(
                "The JSON has neither \"dims\", \"coords\" and \"data\", nor is it a list of rows. Send one of those two forms."
            );
        }
        foreach (
            var clash in variables
                .SelectMany(variable => variable.Dimensions.Zip(variable.Shape))
                .Distinct()
                .GroupBy(dimension => dimension.First)
                .Where(group => group.Count() > 1)
        )
        {
            throw Refuse.Unusable(
                $"The dimension {Words.Quote(clash.Key)} has different lengths: {Words.List(clash.Select(dimension => dimension.Second))}. Give each coordinate as many labels as the data has."
            );
        }
        return ArrayReading.Read(new ArrayFile("JSON", variables, attributes, stream.Length), options, remarks);
    }

    private static JsonDocument Parse(FileStream stream)
    {
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        if (!System.Text.Unicode.Utf8.IsValid(bytes))
        {
            throw Refuse.Unusable("The JSON is not UTF-8. Save it as that.");
        }
        try
        {
            return JsonDocument.Parse(
                bytes.AsMemory(bytes.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? 3 : 0),
                new JsonDocumentOptions { MaxDepth = InputLimits.JsonDepth, AllowDuplicateProperties = false }
            );
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw Refuse.Unusable(
                $"The JSON cannot be read: {error.Message} Write missing values as null, and nest at most {InputLimits.JsonDepth} deep."
            );
        }
    }

    private static List<JsonProperty> Members(JsonElement root, string name) =>
        root.TryGetProperty(name, out var found) && found.ValueKind == JsonValueKind.Object
            ? [.. found.EnumerateObject()]
            : [];
}
