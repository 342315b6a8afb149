namespace Weighvane.Methods.Comparison;

/// <summary>What a contest found on the area-mean loss.</summary>
/// <param name="Verdict">Whole sentences, to open the summary with.</param>
internal sealed record ContestOutcome(IReadOnlyList<Standings> Leads, double Alpha, string Verdict)
{
    /// <summary>For <see cref="ScoreRow.InConfidenceSet"/>: null where it was not tested.</summary>
    public bool? InConfidenceSet(int contestant, int lead) =>
        Leads[lead].McsP[contestant] is var p && double.IsNaN(p) ? null : p > Alpha;
}
