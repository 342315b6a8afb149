using System.Text.Json;
using System.Text.Json.Nodes;
using Weighvane.Data;

namespace Weighvane.Server.Workbench.Models;

/// <summary>A parameter or option of the API, as a field of a form. An empty field leaves it to its default.</summary>
/// <param name="Type">Its type in the OpenAPI document, or that of its items; null where any will do.</param>
/// <param name="Choices">Empty where the value is typed.</param>
internal sealed record FormField(
    string Name,
    string Description,
    string? Type,
    bool IsList,
    IReadOnlyList<string> Choices
)
{
    public string? Default { get; init; }

    public bool IsDate { get; init; }

    /// <summary>The members of an object.</summary>
    public IReadOnlyList<string> Members { get; init; } = [];

    /// <summary>How to write a value, where that is not plain.</summary>
    public string? Hint =>
        this switch
        {
            { Members.Count: > 0 } => $"As JSON, with {Words.List(Members)}.",
            { Type: "object" or "array" } => "As JSON.",
            { IsList: true, Choices.Count: 0 } => "Separate them by commas.",
            { IsList: true, Default: not null } => $"With none ticked: {Default}.",
            _ => null,
        };

    /// <summary>What was entered, as a member of a request. The API judges it, as it does any request.</summary>
    public JsonNode? Read(IReadOnlyList<string> entered)
    {
        string text = entered[0].Trim();
        if (IsList && Choices.Count > 0)
        {
            return new JsonArray([.. entered.Select(Value)]);
        }

        if (IsList && !text.StartsWith('['))
        {
            return new JsonArray([.. text.Split(',', StringSplitOptions.TrimEntries).Select(Value)]);
        }

        return IsList ? JsonOrText(text) : Value(text);
    }

    private static JsonNode? JsonOrText(string text)
    {
        try
        {
            var options = new JsonDocumentOptions { MaxDepth = 16, AllowDuplicateProperties = false };
            var json = JsonNode.Parse(text, documentOptions: options);

            // Writing it out finds text that is not valid Unicode, which parsing alone lets through.
            json?.ToJsonString();
            return json;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return text;
        }
    }

    private JsonNode? Value(string text) => Type == "string" ? text : JsonOrText(text);
}
