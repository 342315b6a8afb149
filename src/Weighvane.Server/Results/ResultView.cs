namespace Weighvane.Server.Results;

/// <summary>One result of a job.</summary>
/// <param name="Dimensions">In the order of its values.</param>
internal sealed record ResultView(
    string Name,
    string Description,
    IReadOnlyList<string> Dimensions,
    string? Units,
    string Url
);
