using System.Text.Json;
using System.Text.Json.Serialization;
using Weighvane.Data.Arrays;
using Weighvane.Data.Space;

namespace Weighvane.Storage;

/// <summary>The JSON in the database's text columns. It is a storage format: the types that pass through here may gain members with defaults, but may not lose or rename any.</summary>
public static class StoredJson
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters = { new JsonStringEnumConverter() },
    };

    public static string Write<T>(T value) => JsonSerializer.Serialize(value, Options);

    public static T Read<T>(string json) => JsonSerializer.Deserialize<T>(json, Options)!;

    public static Layout ReadLayout(string layout, string places) =>
        Read<Layout>(layout) with
        {
            Places = Read<Places>(places),
        };
}
