namespace Weighvane.Methods;

/// <summary>A job's headline findings.</summary>
/// <param name="Verdict">In plain words: what is best, by how much against the simple reference, and whether that is significant.</param>
/// <param name="Scores">Area means, by algorithm or model and by lead.</param>
/// <param name="Optimistic">A sentence for each score that saw the observations it is scored on.</param>
public sealed record Summary(string Verdict, IReadOnlyList<ScoreRow> Scores, IReadOnlyList<string> Optimistic)
{
    /// <summary>The pictures that the job's report shows.</summary>
    public IReadOnlyList<Figure> Figures { get; init; } = [];
}

/// <summary>The headline scores of one algorithm or model at one lead.</summary>
/// <param name="Lead">Null for a plain series.</param>
/// <param name="Values">By result name, the leading score first; null where there is nothing to score.</param>
public sealed record ScoreRow(string Name, string? Lead, IReadOnlyDictionary<string, double?> Values)
{
    /// <summary>Whether it is in the model confidence set; null where that was not tested.</summary>
    public bool? InConfidenceSet { get; init; }

    /// <summary>Whether it saw the observations that score it.</summary>
    public bool Optimistic { get; init; }

    public static ScoreRow Of(string name, string? lead, params IEnumerable<(string Score, double Value)> values) =>
        new(
            name,
            lead,
            values.ToDictionary(
                entry => entry.Score,
                entry => double.IsFinite(entry.Value) ? entry.Value : (double?)null
            )
        );
}

/// <summary>A picture of one result. What is left after <paramref name="Select"/> decides its form: a map if only space, and otherwise a chart of the area mean.</summary>
/// <param name="Select">Labels to pick, as <c>dimension:label</c>.</param>
public sealed record Figure(string Title, string Result, IReadOnlyList<string> Select);
