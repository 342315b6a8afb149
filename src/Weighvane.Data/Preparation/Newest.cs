namespace Weighvane.Data.Preparation;

/// <summary>How fresh a job's data are.</summary>
/// <param name="Start">The last start at which any model has a value.</param>
/// <param name="Models">The models that have a value at that start.</param>
/// <param name="Absent">The models that have none.</param>
/// <param name="ObservedUntil">The last day that the newest observation covers, or its end if that lies within a day. Null without observations.</param>
public sealed record Newest(
    string Start,
    IReadOnlyList<string> Models,
    IReadOnlyList<string> Absent,
    string? ObservedUntil
);
