using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Verification;

/// <summary>The rows that a resample picks from at each start: the members and, while the table fits the cache, the sum of every two. One pick then serves two draws.</summary>
internal readonly struct MemberTable(int starts, int members)
{
    private const int MostRows = 4096;

    private readonly bool paired = members > 1 && (long)starts * members * (members + 3) / 2 <= MostRows;

    public int Members => members;

    public int Rows => paired ? RowOf(members - 1, members - 1) + 1 : members;

    /// <summary>The rows that add up to one resampled ensemble.</summary>
    public int Picks => paired ? (members + 1) / 2 : members;

    /// <summary>The rows after the members' own, each with the two members that it adds.</summary>
    public IEnumerable<(int Row, int First, int Second)> Pairs()
    {
        for (int first = 0; paired && first < members; first++)
        {
            for (int second = 0; second <= first; second++)
            {
                yield return (RowOf(first, second), first, second);
            }
        }
    }

    /// <summary>Draws all the members for each position in turn, and writes them as rows, [position, pick].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(Draws draws, Span<ushort> into)
    {
        int size = members, pairs = paired ? size / 2 : 0, picks = Picks;
        for (int position = 0; position < into.Length; position += picks)
        {
            for (int pick = 0; pick < picks; pick++)
            {
                int first = draws.Below(size);
                into[position + pick] = (ushort)(pick < pairs ? RowOf(first, draws.Below(size)) : first);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int RowOf(int first, int second)
    {
        // The sign of the difference orders the two without a branch, which random draws would mispredict.
        int swap = (first - second) & ((first - second) >> 31), larger = first - swap;
        return members + larger * (larger + 1) / 2 + second + swap;
    }
}
