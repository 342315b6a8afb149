using Weighvane.Data;

namespace Weighvane.Methods.Comparison;

/// <summary>Says what is best over all leads, by how much, and whether that is significant.</summary>
internal sealed class Verdict(
    IReadOnlyList<Standings> leads,
    IReadOnlyList<string> names,
    IReadOnlyCollection<string> oracles,
    double alpha,
    string loss
)
{
    private const double Level = 0.05;

    public string Text(string? reference)
    {
        var (ranking, ranked) = Rank();
        if (ranking is not [var best, ..])
        {
            return leads.All(lead => lead.Entrants.Count == 0)
                ? "Nothing could be scored, so nothing is named as the best."
                : "Only forecasts that saw their own observations could be scored, so nothing is named as the best.";
        }
        if (ranking.Count == 1)
        {
            return $"Only {names[best]} can be ranked, with a {loss} of {ranked.Average(lead => lead.MeanLoss[best]):G4}.";
        }
        int place = ranking.FindIndex(contestant => names[contestant] == reference),
            rival = ranking[Math.Max(place, 1)];
        double own = ranked.Average(lead => lead.MeanLoss[best]),
            theirs = ranked.Average(lead => lead.MeanLoss[rival]);
        string scope =
            leads.Count == 1 ? ""
            : ranked.Count == leads.Count ? " over all leads"
            : $" over {ranked.Count} of the {leads.Count} leads";
        if (theirs - own <= 1e-12 * Math.Abs(theirs))
        {
            return $"{names[best]} and {names[rival]} tie for best{scope}, with a {loss} of {own:G4}.{Set(best, ranked)}";
        }
        string margin =
            own < 0 ? $"{theirs - own:G3}"
            : 1 - own / theirs < 0.001 ? "less than 0.1%"
            : $"{100 * (1 - own / theirs):0.#}%";
        return $"{(place == 0 ? $"Nothing beats {names[best]}" : $"{names[best]} is best")}{scope}: its {loss}, {own:G4}, is {margin} below that of {names[rival]}{(place > 0 ? "" : ", the next best")}. "
            + Significance(best, rival, ranked)
            + Set(best, ranked);
    }

    /// <summary>The honest contestants, best first, and the leads that they all have. One that has under half of the others' leads is not ranked.</summary>
    private (List<int> Ranking, List<Standings> Leads) Rank()
    {
        var honest = leads
            .SelectMany(lead => lead.Entrants)
            .Where(contestant => !oracles.Contains(names[contestant]))
            .CountBy(contestant => contestant)
            .OrderByDescending(entry => entry.Value)
            .ToList();
        var (field, shared) = (new List<int>(), leads.ToList());
        foreach (int contestant in honest.Select(entry => entry.Key))
        {
            if (
                shared.FindAll(lead => lead.Entrants.Contains(contestant)) is var own
                && 2 * own.Count >= honest[0].Value
            )
            {
                field.Add(contestant);
                shared = own;
            }
        }
        return (
            [
                .. field
                    .OrderBy(contestant => shared.Average(lead => lead.MeanLoss[contestant]))
                    .ThenBy(contestant => contestant),
            ],
            shared
        );
    }

    private string Significance(int best, int rival, List<Standings> ranked) =>
        ranked.Select(lead => lead.P(best, rival)).Where(double.IsFinite).ToList() switch
        {
            [] => "There are too few starts to test that.",
            [var p] when leads.Count == 1 =>
                $"That is {(p < Level ? "" : "not ")}significant (one-sided Diebold-Mariano p {(p < 0.001 ? "< 0.001" : $"= {p:0.000}")}).",
            var all =>
                $"That is significant at {all.Count(p => p < Level)} of {Words.Count(all.Count, "lead")} tested (one-sided Diebold-Mariano p < {Level}).",
        };

    private string Set(int best, List<Standings> ranked)
    {
        var tested = ranked.FindAll(lead => !double.IsNaN(lead.McsP[best]));
        string set = $"{100 * (1 - alpha):0.###}% model confidence set";
        if (tested.Count == 0)
        {
            return "";
        }
        if (leads.Count > 1)
        {
            return $" {names[best]} is in the {set} at {tested.Count(lead => lead.McsP[best] > alpha)} of {Words.Count(tested.Count, "lead")}.";
        }
        var members = names
            .Where((_, contestant) => tested[0].McsP[contestant] > alpha)
            .Select(name => oracles.Contains(name) ? $"{name} (which sees the future)" : name)
            .ToList();
        return $" The {set} holds {(members.Count == 1 ? "only " : "")}{Words.List(members)}.";
    }
}
