namespace Weighvane.Data.Time;

/// <summary>
/// How long each value lasts where only the stamps tell. It lasts the usual gap of its own stretch of the record, or up to
/// the next stamp where that is nearly as far. A longer gap is a hole in the record, and a stray report shortens nothing.
/// </summary>
internal sealed class Spacing
{
    /// <summary>A gap within this share of the usual one is a period of its own, as a dekad of 8 days or a day of 23 hours is.</summary>
    private const double Slack = 0.45;

    /// <summary>A gap is common if it comes this many times in a row, or makes <see cref="CommonShare"/> of all.</summary>
    private const int CommonRun = 3;
    private const double CommonShare = 0.25;

    /// <summary>Fewer wide gaps than this in a row are holes. At either end of the record, <see cref="CommonRun"/> may do.</summary>
    private const int MinStretch = 12;

    private const int SecondsPerHour = 3600;

    private readonly long[] moments;

    /// <param name="moments">In seconds, ascending, and at least two. Each begins its period.</param>
    public Spacing(long[] moments)
    {
        this.moments = moments;
        Usual = new long[moments.Length];
        IsStray = new bool[moments.Length];
        Lengths = new long[moments.Length];
        long[] gaps = Gaps(0, moments.Length);
        if (UsualGap(gaps) is not { } usual)
        {
            Array.Fill(Usual, gaps.Min());
            Usual.CopyTo(Lengths, 0);
            return;
        }

        Settle(0, moments.Length, usual);
        for (int index = 0; index < moments.Length; index++)
        {
            IsStray[index] = Strays(index);
        }

        for (int index = 0; index < moments.Length; index++)
        {
            Lengths[index] = LengthOf(index);
        }
    }

    /// <summary>For each stamp, the usual gap of its stretch.</summary>
    public long[] Usual { get; }

    public long[] Lengths { get; }

    /// <summary>Whether each is a report between the regular ones.</summary>
    public bool[] IsStray { get; }

    private static bool IsNear(long gap, long usual) => Math.Abs(gap - usual) <= Slack * usual;

    /// <summary>The commonest of those near the smallest common gap; null where none is common.</summary>
    private static long? UsualGap(long[] gaps)
    {
        var counts = gaps.CountBy(gap => gap).ToList();
        var common = counts
            .Where(gap => gap.Value >= CommonShare * gaps.Length && (gap.Value > 1 || gaps.Length <= 2))
            .Select(gap => gap.Key)
            .ToHashSet();
        int run = 0;
        for (int index = 0; index < gaps.Length; index++)
        {
            run = index > 0 && gaps[index] == gaps[index - 1] ? run + 1 : 1;

            // The newest gaps may be the first of a finer feed.
            if (run >= CommonRun || (run > 1 && index == gaps.Length - 1))
            {
                common.Add(gaps[index]);
            }
        }

        if (common.Count == 0)
        {
            return null;
        }

        long smallest = common.Min();
        long usual = counts.Where(gap => IsNear(gap.Key, smallest)).MaxBy(gap => gap.Value).Key;
        return Math.Abs(usual - Stamp.SecondsPerDay) == SecondsPerHour ? Stamp.SecondsPerDay : usual;
    }

    private long[] Gaps(int first, int end) =>
        [.. Enumerable.Range(first, end - first - 1).Select(index => moments[index + 1] - moments[index])];

    /// <summary>Gives these stamps their usual gap, and then each long stretch of wider gaps among them its own.</summary>
    private void Settle(int first, int end, long usual)
    {
        Array.Fill(Usual, usual, first, end - first);
        int from = first;
        for (int index = first; index < end; index++)
        {
            bool isWide = index + 1 < end && moments[index + 1] - moments[index] > (1 + Slack) * usual;
            if (isWide)
            {
                continue;
            }

            if (OwnGap(from, index + 1) is { } wider && wider > usual)
            {
                // The stretch's last stamp is the first of the finer ones, if any follow.
                Settle(from, index + 1, wider);
                Usual[index] = index + 1 < end && moments[index + 1] - moments[index] == usual ? usual : Usual[index];
            }

            from = index + 1;
        }
    }

    /// <summary>The usual gap of a stretch that is long and even enough to be a feed of its own; otherwise null.</summary>
    private long? OwnGap(int first, int end)
    {
        if (end - first <= CommonRun)
        {
            return null;
        }

        long[] gaps = Gaps(first, end);
        if (UsualGap(gaps) is not { } own || 2 * gaps.Count(gap => IsNear(gap, own)) <= gaps.Length)
        {
            return null;
        }

        bool isAtEdge = first == 0 || end == moments.Length;
        bool isEven = gaps.All(gap => gap == own);
        bool standsOut = own < Stamp.SecondsPerDay || 2 * gaps.Length >= moments.Length;
        return gaps.Length >= MinStretch || (isAtEdge && isEven && standsOut) ? own : null;
    }

    private bool Has(long moment) => Array.BinarySearch(moments, moment) >= 0;

    private bool Strays(int index)
    {
        long moment = moments[index];
        long usual = Usual[index];
        double tooNear = (1 - Slack) * usual;
        bool crowdsEarlier = index > 0 && moment - moments[index - 1] < tooNear;
        bool crowdsLater = index + 1 < moments.Length && moments[index + 1] - moment < tooNear;
        return (crowdsEarlier || crowdsLater) && !Has(moment - usual) && !Has(moment + usual);
    }

    private long LengthOf(int index)
    {
        long usual = Usual[index];
        int next = index + 1;
        while (next < moments.Length && IsStray[next] && moments[next] - moments[index] < 2 * usual)
        {
            next++;
        }

        if (next == moments.Length)
        {
            return usual;
        }

        long gap = moments[next] - moments[index];
        if (IsStray[index])
        {
            return Math.Min(gap, usual);
        }

        return gap != usual && IsNear(gap, usual) && !Has(moments[index] + usual) ? gap : usual;
    }
}
