using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Verification;

/// <summary>The starts and members of every resample, which all cells share. They are kept where they are few, and otherwise drawn again on each pass.</summary>
internal sealed class ResampleDraws
{
    private const long MostKept = 8 << 20;

    private readonly int starts;
    private readonly MemberTable forecast,
        reference;
    private readonly BootstrapSettings settings;
    private readonly int[] drawnStarts;
    private readonly ushort[] picks;

    private Draws draws;
    private int drawn;

    public ResampleDraws(
        int starts,
        int members,
        int referenceMembers,
        BootstrapSettings settings,
        long mostKept = MostKept
    )
    {
        (this.starts, this.settings) = (starts, settings);
        (forecast, reference) = (new MemberTable(starts, members), new MemberTable(starts, referenceMembers));
        KeepsAll = (long)settings.Resamples * starts * (forecast.Picks + reference.Picks + 2) <= mostKept;
        drawnStarts = new int[(KeepsAll ? settings.Resamples : 1) * starts];
        picks = new ushort[checked(drawnStarts.Length * (forecast.Picks + reference.Picks))];
        draws = new Draws(settings.Seed);
    }

    public bool KeepsAll { get; }

    /// <summary>One resample. Each pass asks for them in order, from 0, and may ask for one twice running.</summary>
    public Resample this[int resample]
    {
        get
        {
            if (resample == 0 && !KeepsAll)
            {
                (draws, drawn) = (new Draws(settings.Seed), 0);
            }
            int slot = KeepsAll ? resample : 0,
                width = starts * (forecast.Picks + reference.Picks);
            var ownStarts = drawnStarts.AsSpan(slot * starts, starts);
            var own = picks.AsSpan(slot * width, starts * forecast.Picks);
            var references = picks.AsSpan(slot * width + own.Length, width - own.Length);
            if (resample == drawn)
            {
                DrawStarts(ownStarts);
                forecast.Draw(draws, own);
                reference.Draw(draws, references);
                drawn++;
            }
            return new Resample(ownStarts, own, references);
        }
    }

    private void DrawStarts(Span<int> into)
    {
        for (int position = 0; position < into.Length; position++)
        {
            into[position] =
                position % settings.BlockLength == 0
                    ? draws.Below(starts - settings.BlockLength + 1)
                    : into[position - 1] + 1;
        }
    }
}

/// <summary>The start at each position, and the rows picked there, [position, pick], from the <see cref="MemberTable"/> of the forecast and of the reference.</summary>
internal readonly ref struct Resample(
    ReadOnlySpan<int> starts,
    ReadOnlySpan<ushort> members,
    ReadOnlySpan<ushort> referenceMembers
)
{
    public ReadOnlySpan<int> Starts { get; } = starts;

    public ReadOnlySpan<ushort> Members { get; } = members;

    public ReadOnlySpan<ushort> ReferenceMembers { get; } = referenceMembers;
}
