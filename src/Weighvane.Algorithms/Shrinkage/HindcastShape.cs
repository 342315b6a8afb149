namespace Weighvane.Algorithms.Shrinkage;

/// <summary>The starts and leads of a hindcast. Its pairs are put in order of lead and start month, so that each such group is consecutive.</summary>
internal sealed class HindcastShape
{
    private readonly int groupsPerLead;

    /// <param name="times">Of each start, in any unit.</param>
    /// <param name="months">Of each start.</param>
    /// <param name="leads">In any unit.</param>
    public HindcastShape(double[] times, int[] months, double[] leads)
    {
        Starts = times.Length;
        int[] byMonth = [.. Enumerable.Range(0, Starts).OrderBy(start => months[start])];
        Rows = [.. from lead in Enumerable.Range(0, leads.Length) from start in byMonth select lead * Starts + start];
        Positions = new int[Rows.Length];
        GroupOf = new int[Rows.Length];
        var groups = new List<Range>();
        foreach (var group in Rows.Index().GroupBy(pair => (pair.Item / Starts, months[pair.Item % Starts])))
        {
            foreach (var (position, row) in group)
            {
                Positions[row] = position;
                GroupOf[position] = groups.Count;
            }

            groups.Add(group.First().Index..(group.Last().Index + 1));
        }

        Groups = [.. groups];
        groupsPerLead = groups.Count / leads.Length;
        Times = Array.ConvertAll(Rows, row => times[row % Starts]);
        double span = leads.Max() - leads.Min();
        double middle = (leads.Max() + leads.Min()) / 2;
        Tilts = Array.ConvertAll(leads, lead => span > 0 ? (lead - middle) / span : 0);
    }

    public int Starts { get; }

    /// <summary>For each position, its row of [lead, start].</summary>
    public int[] Rows { get; }

    /// <summary>For each row, its position.</summary>
    public int[] Positions { get; }

    public Range[] Groups { get; }

    /// <summary>For each position.</summary>
    public int[] GroupOf { get; }

    /// <summary>For each position.</summary>
    public double[] Times { get; }

    /// <summary>Each lead, mapped to −½ … ½.</summary>
    public double[] Tilts { get; }

    public int LeadOf(int group) => group / groupsPerLead;

    public Range GroupsOf(int lead) => (lead * groupsPerLead)..((lead + 1) * groupsPerLead);
}
