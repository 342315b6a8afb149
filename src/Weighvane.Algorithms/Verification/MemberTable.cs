using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Verification;

/// <summary>The rows that a resample picks from at each start: the members and, while the table fits the cache, the sum of every two. One pick then serves two draws.</summary>
internal sealed class MemberTable
{
    private const int MostRows = 4096,
        DrawnTogether = 512;

    /// <summary>The row of each two members, [first, second].</summary>
    private readonly ushort[] rowOf;

    private readonly ulong[] drawn;

    public MemberTable(int starts, int members)
    {
        bool paired = members > 1 && (long)starts * members * (members + 3) / 2 <= MostRows;
        Pairs = paired
            ?
            [
                .. from first in Enumerable.Range(0, members)
                from second in Enumerable.Range(0, first + 1)
                select (first, second),
            ]
            : [];
        (Members, Picks) = (members, paired ? (members + 1) / 2 : members);
        (rowOf, drawn) = (new ushort[paired ? members * members : 0], new ulong[Math.Max(DrawnTogether, members)]);
        foreach (var (place, (first, second)) in Pairs.Index())
        {
            rowOf[first * members + second] = rowOf[second * members + first] = (ushort)(members + place);
        }
    }

    public int Members { get; }

    /// <summary>The two members that each row after the members' own adds.</summary>
    public (int First, int Second)[] Pairs { get; }

    public int Rows => Members + Pairs.Length;

    /// <summary>The rows that add up to one resampled ensemble.</summary>
    public int Picks { get; }

    /// <summary>Draws all the members for each position in turn, and writes them as rows, [position, pick].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(Draws draws, Span<ushort> into)
    {
        int members = Members,
            picks = Picks,
            pairs = members - picks;
        while (!into.IsEmpty)
        {
            var some = drawn.AsSpan(0, Math.Min(into.Length / picks, drawn.Length / members) * members);
            draws.Fill(some, members);
            for (; !some.IsEmpty; some = some[members..], into = into[picks..])
            {
                for (int pick = 0; pick < pairs; pick++)
                {
                    into[pick] = rowOf[(int)some[2 * pick] * members + (int)some[2 * pick + 1]];
                }
                for (int pick = pairs; pick < picks; pick++)
                {
                    into[pick] = (ushort)some[pairs + pick];
                }
            }
        }
    }
}
