namespace Weighvane.Data.Space;

/// <summary>The latitudes or the longitudes of a grid, as a row of cells whose edges lie halfway between the centres.</summary>
/// <remarks>Longitudes 0, 10 and 350 are one strip across the meridian, so cells are walked from the widest gap, not from the lowest number.</remarks>
public sealed class GridLine
{
    private readonly bool circular;
    private readonly int shift;
    private readonly double[] centres;
    private readonly double[] edges;

    public GridLine(IReadOnlyList<double> ascending, bool circular)
    {
        this.circular = circular;
        int n = ascending.Count;
        if (circular && n > 1)
        {
            double[] gaps =
            [
                .. Enumerable
                    .Range(0, n)
                    .Select(i => i == 0 ? ascending[0] + 360 - ascending[n - 1] : ascending[i] - ascending[i - 1]),
            ];
            double[] sorted = [.. gaps.Order()];
            Wraps = n > 2 && sorted[^1] < 1.5 * sorted[^2] && sorted[^2] < 4 * sorted[n / 2];
            shift = Wraps ? 0 : Array.IndexOf(gaps, sorted[^1]);
        }
        centres = [.. Enumerable.Range(shift, n).Select(i => i < n ? ascending[i] : ascending[i - n] + 360)];
        edges = new double[n + 1];
        for (int i = 1; i < n; i++)
        {
            edges[i] = (centres[i - 1] + centres[i]) / 2;
        }
        edges[0] =
            n == 1 ? centres[0] - 0.5
            : Wraps ? (centres[0] + centres[^1] - 360) / 2
            : 2 * centres[0] - edges[1];
        edges[n] =
            n == 1 ? centres[0] + 0.5
            : Wraps ? edges[0] + 360
            : 2 * centres[^1] - edges[n - 1];
        if (!circular)
        {
            (edges[0], edges[n]) = (Math.Max(edges[0], -90), Math.Min(edges[n], 90));
        }
    }

    /// <summary>Whether it goes all the way round the globe.</summary>
    public bool Wraps { get; }

    public int Count => centres.Length;

    /// <summary>The mean width of a cell, in degrees.</summary>
    public double Spacing => Count == 1 ? 1 : (centres[^1] - centres[0]) / (Count - 1);

    /// <summary>The indices from west to east, or south to north.</summary>
    public IEnumerable<int> InOrder => Enumerable.Range(0, Count).Select(IndexAt);

    public (double Low, double High) Edges(int index) => (edges[RankOf(index)], edges[RankOf(index) + 1]);

    /// <summary>A cell's factor in the area: its width in longitude, or in the sine of latitude.</summary>
    public double Measure(int index) => Measure(Edges(index).Low, Edges(index).High);

    /// <summary>The cell and those beside it.</summary>
    public IEnumerable<int> Around(int index) =>
        Enumerable.Range(RankOf(index) - 1, 3).Where(rank => Wraps || (rank >= 0 && rank < Count)).Select(IndexAt);

    /// <summary>The cell whose centre is this coordinate, or −1.</summary>
    public int Match(double coordinate) => Between(coordinate) is [var only] ? only.Index : -1;

    /// <summary>Linear interpolation weights; none outside the outermost centres.</summary>
    public (int Index, double Weight)[] Between(double coordinate)
    {
        double x = Unwrap(coordinate, centres[0] - Places.Tolerance);
        int next = Search.FirstWhere(Count, i => centres[i] >= x - Places.Tolerance);
        if (next < Count && centres[next] - x <= Places.Tolerance)
        {
            return [(IndexAt(next), 1)];
        }
        if (next == 0 || (next == Count && !Wraps))
        {
            return [];
        }
        double share =
            (x - centres[next - 1]) / ((next < Count ? centres[next] : centres[0] + 360) - centres[next - 1]);
        return [(IndexAt(next - 1), 1 - share), (IndexAt(next), share)];
    }

    /// <summary>The cell that holds the coordinate, or −1.</summary>
    public int Holding(double coordinate)
    {
        double x = Unwrap(coordinate, edges[0]);
        return x >= edges[0] && x <= edges[^1] ? IndexAt(Search.FirstWhere(Count, i => edges[i + 1] >= x)) : -1;
    }

    /// <summary>The cells that overlap an interval, each with the share of the interval that it covers.</summary>
    public (int Index, double Weight)[] Overlapping(double low, double high)
    {
        var found = new List<(int, double)>();
        double moved = Unwrap(low, edges[0]) - low;
        foreach (double turn in circular ? new[] { moved, moved - 360 } : [0])
        {
            for (
                int i = Search.FirstWhere(Count, i => edges[i + 1] > low + turn);
                i < Count && edges[i] < high + turn;
                i++
            )
            {
                found.Add(
                    (
                        IndexAt(i),
                        Measure(Math.Max(edges[i], low + turn), Math.Min(edges[i + 1], high + turn))
                            / Measure(low, high)
                    )
                );
            }
        }
        return [.. found];
    }

    private double Measure(double low, double high) => circular ? high - low : Sphere.Sin(high) - Sphere.Sin(low);

    private double Unwrap(double coordinate, double from) =>
        circular ? from + Sphere.Wrap(coordinate - from) : coordinate;

    private int IndexAt(int rank) => (rank + shift + Count) % Count;

    private int RankOf(int index) => (index - shift + Count) % Count;
}
