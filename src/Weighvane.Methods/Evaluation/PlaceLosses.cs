using Weighvane.Data.Arrays;
using Weighvane.Data.Space;

namespace Weighvane.Methods.Evaluation;

/// <summary>How two entries compare place by place.</summary>
/// <param name="Won">The share of the places in which the first has the lower loss; null if they share none.</param>
/// <param name="Deciding">The few places of far larger losses than the rest, if the first wins only through them.</param>
internal sealed record PlaceComparison(double? Won, IReadOnlyList<int> Deciding);

/// <summary>Each entry's total loss in each place, on the starts that the entries of that place share.</summary>
internal sealed class PlaceLosses(string name, Lineup lineup, Places places)
{
    /// <summary>A place is large if its losses are this many times those of the median place.</summary>
    private const double Large = 3;

    private const int MinPlaces = 3;

    public ResultSpec Totals { get; } =
        new ResultKind(name, "The total loss in each place.").Over(Axis.Text("entry", lineup.Names)) with
        {
            Scratch = true,
        };

    public void Add(Cases cases, double[][] losses, CasePatterns patterns, SharedCases rule, StepOutput output)
    {
        int cells = cases.Cells;
        bool[] isShared = Array.ConvertAll(patterns.Ids, id => id == CasePatterns.Complete);
        bool[][] admitted =
        [
            .. Enumerable.Range(0, cells).Select(cell => Admit(patterns, cell, cells, rule, isShared)),
        ];
        foreach (var (entry, own) in losses.Index())
        {
            var totals = output.At(Totals, cases.Lead, entry);
            totals.Clear();
            for (int offset = 0; offset < own.Length; offset += cells)
            {
                for (int cell = 0; cell < totals.Length; cell++)
                {
                    totals[cell] += isShared[offset + cell] ? own[offset + cell] : 0;
                }
            }

            for (int cell = 0; cell < totals.Length; cell++)
            {
                totals[cell] = admitted[cell][entry] ? totals[cell] : double.NaN;
            }
        }
    }

    public PlaceComparison Compare(EarlierResults earlier, int entry, int rival, IEnumerable<int> leads)
    {
        double[] gains = new double[places.CellCount()];
        double[] sizes = new double[gains.Length];
        foreach (int lead in leads)
        {
            double[] own = earlier.Read(Totals, lead, entry);
            double[] theirs = earlier.Read(Totals, lead, rival);
            for (int cell = 0; cell < gains.Length; cell++)
            {
                if (double.IsFinite(own[cell] + theirs[cell]))
                {
                    gains[cell] += theirs[cell] - own[cell];
                    sizes[cell] += Math.Abs(theirs[cell]) + Math.Abs(own[cell]);
                }
            }
        }

        int[] scored = [.. Enumerable.Range(0, gains.Length).Where(cell => sizes[cell] > 0 && places.Area(cell) > 0)];
        if (scored.Length == 0)
        {
            return new PlaceComparison(null, []);
        }

        double won = (double)scored.Count(cell => gains[cell] > Ranking.Tie * sizes[cell]) / scored.Length;
        return new PlaceComparison(won, won < 0.5 ? Deciding(scored, gains, sizes) : []);
    }

    /// <summary>Marks in <paramref name="isShared"/> the cases of a cell that its admitted entries share.</summary>
    private bool[] Admit(CasePatterns patterns, int cell, int cells, SharedCases rule, bool[] isShared)
    {
        if (patterns.AreAllCompleteOrEmpty)
        {
            // A cell with no cases gets totals of 0, and is passed over.
            return [.. lineup.All.Select(_ => true)];
        }

        var column = Enumerable
            .Range(0, patterns.Ids.Length / cells)
            .Select(row => row * cells + cell)
            .Where(i => patterns.Ids[i] != CasePatterns.Empty)
            .ToList();
        var weights = column
            .CountBy(i => patterns.Ids[i])
            .Select(count => KeyValuePair.Create(patterns[count.Key], (double)count.Value));
        bool[] admitted = rule.Admit([.. weights]);
        foreach (int i in column)
        {
            isShared[i] = isShared[i] || SharedCases.IsShared(patterns[patterns.Ids[i]], admitted);
        }

        return admitted;
    }

    private int[] Deciding(int[] scored, double[] gains, double[] sizes)
    {
        if (scored.Length < MinPlaces)
        {
            return [];
        }

        double median = scored.Select(cell => sizes[cell]).Order().ElementAt(scored.Length / 2);
        var isLarge = scored.ToLookup(cell => sizes[cell] > Large * median);
        double Gain(IEnumerable<int> cells) => cells.Sum(cell => places.Area(cell) * gains[cell]);
        bool reverses = Gain(scored) > 0 && Gain(isLarge[false]) < 0;
        return reverses ? [.. isLarge[true].OrderByDescending(cell => gains[cell])] : [];
    }
}
