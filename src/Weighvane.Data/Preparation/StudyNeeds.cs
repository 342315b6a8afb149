namespace Weighvane.Data.Preparation;

/// <summary>What a method asks of the lining up.</summary>
public sealed record StudyNeeds
{
    /// <summary>Keep only the starts that every forecast has on its axis; otherwise all are kept, and a model is missing at those it lacks.</summary>
    public bool SharedStarts { get; init; }

    /// <summary>Convert the forecasts to the observations' units, and refuse those that do not convert.</summary>
    public bool CommonUnits { get; init; } = true;

    /// <summary>Whether the request must name observations; if not, it must not.</summary>
    public bool Observations { get; init; } = true;

    /// <summary>The name of a further forecast to line up beside the others.</summary>
    public string? Reference { get; init; }
}
