using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Verification;

/// <summary>The starts and members of every resample, which all cells share. They are kept where they are few, and otherwise drawn again on each pass.</summary>
internal sealed class ResampleDraws
{
    private const long MostKept = 8 << 20;

    private readonly int starts, members, referenceMembers;
    private readonly BootstrapSettings settings;
    private readonly int[] drawnStarts;
    private readonly ushort[] drawnMembers;
    private readonly bool keepsAll;
    private Draws draws;
    private int drawn;

    public ResampleDraws(int starts, int members, int referenceMembers, BootstrapSettings settings, long mostKept = MostKept)
    {
        (this.starts, this.members, this.referenceMembers, this.settings) = (starts, members, referenceMembers, settings);
        keepsAll = (long)settings.Resamples * starts * (members + referenceMembers + 2) <= mostKept;
        drawnStarts = new int[(keepsAll ? settings.Resamples : 1) * starts];
        drawnMembers = new ushort[checked(drawnStarts.Length * (members + referenceMembers))];
        draws = new Draws(settings.Seed);
    }

    /// <summary>One resample. Each pass asks for them in order, from 0.</summary>
    public Resample this[int resample]
    {
        get
        {
            if (resample == 0 && !keepsAll)
            {
                (draws, drawn) = (new Draws(settings.Seed), 0);
            }
            int slot = keepsAll ? resample : 0, width = starts * (members + referenceMembers);
            var ownStarts = drawnStarts.AsSpan(slot * starts, starts);
            var own = drawnMembers.AsSpan(slot * width, starts * members);
            var references = drawnMembers.AsSpan(slot * width + own.Length, width - own.Length);
            if (resample == drawn)
            {
                DrawStarts(ownStarts);
                DrawMembers(own, members);
                DrawMembers(references, referenceMembers);
                drawn++;
            }
            return new Resample(ownStarts, own, references);
        }
    }

    private void DrawStarts(Span<int> into)
    {
        for (int position = 0; position < into.Length; position++)
        {
            into[position] = position % settings.BlockLength == 0 ? draws.Below(starts - settings.BlockLength + 1) : into[position - 1] + 1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawMembers(Span<ushort> into, int size)
    {
        foreach (ref ushort member in into)
        {
            member = (ushort)draws.Below(size);
        }
    }
}

/// <summary>The start at each position, and the members drawn there, [position, draw], from the forecast and from the reference.</summary>
internal readonly ref struct Resample(ReadOnlySpan<int> starts, ReadOnlySpan<ushort> members, ReadOnlySpan<ushort> referenceMembers)
{
    public ReadOnlySpan<int> Starts { get; } = starts;

    public ReadOnlySpan<ushort> Members { get; } = members;

    public ReadOnlySpan<ushort> ReferenceMembers { get; } = referenceMembers;
}
