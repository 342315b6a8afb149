using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Terciles;

/// <summary>How many of a start's members lie under and over a fold's thresholds, with a cell in each lane.</summary>
/// <remarks>The folds' thresholds differ little, so most members are in one category in all of them. Those are counted once, and only the doubtful are kept.</remarks>
internal sealed class MemberCounts
{
    /// <summary>2⁵². A count that is added to it can be raised by integer arithmetic on its bits.</summary>
    private const double Whole = 4503599627370496;

    /// <summary>For each start: <see cref="Whole"/> plus the count surely under, the same for those over, and the doubtful members. A lane that has fewer is filled up with NaN.</summary>
    private readonly Vector<double>[] packed;
    private readonly int stride;

    /// <param name="values">[start, member], NaN where missing. They are overwritten.</param>
    public MemberCounts(Span<Vector<double>> values, int members, Thresholds[] thresholds)
    {
        // A threshold that is NaN in some fold makes both of these NaN, and so every member doubtful.
        var least = thresholds.Aggregate((a, b) => new(Vector.Min(a.Lower, b.Lower), Vector.Min(a.Upper, b.Upper)));
        var most = thresholds.Aggregate((a, b) => new(Vector.Max(a.Lower, b.Lower), Vector.Max(a.Upper, b.Upper)));
        int starts = values.Length / members;
        var sure = new (Vector<double> Under, Vector<double> Over)[starts];
        int depth = 0;
        for (int start = 0; start < starts; start++)
        {
            var own = values.Slice(start * members, members);
            sure[start] = TakeOutSure(own, least, most);
            depth = Math.Max(depth, MoveToFront(own));
        }

        stride = 2 + depth;
        packed = new Vector<double>[starts * stride];
        for (int start = 0; start < starts; start++)
        {
            packed[start * stride] = sure[start].Under + Vector.Create(Whole);
            packed[start * stride + 1] = sure[start].Over + Vector.Create(Whole);
            values.Slice(start * members, depth).CopyTo(packed.AsSpan(start * stride + 2));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Vector<double> Under, Vector<double> Over) At(int start, Thresholds thresholds)
    {
        var own = packed.AsSpan(start * stride, stride);
        var under = Vector.AsVectorInt64(own[0]);
        var over = Vector.AsVectorInt64(own[1]);
        foreach (var member in own[2..])
        {
            under -= Vector.LessThan(member, thresholds.Lower);
            over -= Vector.GreaterThan(member, thresholds.Upper);
        }

        return (
            Vector.AsVectorDouble(under) - Vector.Create(Whole),
            Vector.AsVectorDouble(over) - Vector.Create(Whole)
        );
    }

    /// <summary>Puts NaN in place of the members that are not doubtful, and counts those under and over.</summary>
    [MethodImpl(Lanes.OwnCode)]
    private static (Vector<double>, Vector<double>) TakeOutSure(
        Span<Vector<double>> members,
        Thresholds least,
        Thresholds most
    )
    {
        var under = Vector<double>.Zero;
        var over = Vector<double>.Zero;
        foreach (ref var member in members)
        {
            var isUnder = Lanes.IsAbove(least.Lower, member);
            var isOver = Lanes.IsAbove(member, most.Upper);
            var isSure =
                (isUnder | Lanes.IsAtMost(most.Lower, member)) & (isOver | Lanes.IsAtMost(member, least.Upper));
            under += Lanes.Counted(isSure & isUnder);
            over += Lanes.Counted(isSure & isOver);
            member = Lanes.OrMissing(~isSure, member);
        }

        return (under, over);
    }

    /// <summary>Moves each lane's numbers before its NaNs.</summary>
    /// <returns>The most numbers in a lane.</returns>
    [MethodImpl(Lanes.OwnCode)]
    private static int MoveToFront(Span<Vector<double>> members)
    {
        var flat = MemoryMarshal.Cast<Vector<double>, double>(members);
        int width = Vector<double>.Count;
        int most = 0;
        for (int lane = 0; lane < width; lane++)
        {
            int count = 0;
            for (int at = lane; at < flat.Length; at += width)
            {
                double value = flat[at];
                flat[at] = double.NaN;
                flat[count * width + lane] = value;
                count += double.IsNaN(value) ? 0 : 1;
            }

            most = Math.Max(most, count);
        }

        return most;
    }
}
