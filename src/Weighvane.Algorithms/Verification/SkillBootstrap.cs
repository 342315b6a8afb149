using System.Numerics;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Verification;

/// <summary>The scores that <see cref="SkillBootstrap"/> resamples. The last three need a reference.</summary>
public enum BootstrapScore
{
    /// <summary><see cref="Skill.Correlation"/>.</summary>
    Correlation,

    /// <summary><see cref="Skill.Msss"/>.</summary>
    Msss,

    /// <summary><see cref="SkillGain.Msss"/>.</summary>
    MsssVsReference,

    /// <summary><see cref="SkillGain.Correlation"/>.</summary>
    CorrelationGain,

    /// <summary><see cref="SkillGain.ConditionalBias"/>.</summary>
    ConditionalBiasReduction,
}

/// <summary>How to resample.</summary>
/// <param name="BlockLength">The consecutive starts in each block; fewer than there are starts.</param>
public readonly record struct BootstrapSettings(int BlockLength, int Resamples = 1000, long Seed = 0);

/// <summary>What the resamples say of one score. Those in which it is undefined are passed over, and all three are NaN if that is most of them.</summary>
/// <param name="P">The share of the resamples in which the score is not above 0.</param>
/// <param name="Low">Their 5% quantile.</param>
/// <param name="High">Their 95% quantile.</param>
public readonly record struct Significance(double P, double Low, double High);

/// <summary>The block bootstrap over starts and members of Goddard et al. (2013), Appendix 2. The resampled data are never held.</summary>
/// <remarks>
/// One resample draws ⌈n/b⌉ block beginnings below n − b + 1 and cuts the joined blocks to n; then the forecast's members for each position; then the reference's.
/// All cells share the draws, so a cell's numbers do not depend on the others. A drawn member that is NaN drops out of its mean, and an incomplete pair out of its score.
/// </remarks>
public static class SkillBootstrap
{
    /// <param name="forecast">[start, member, cell], with at most 65,535 members.</param>
    /// <param name="reference">[start, member, cell], with its own number of members; empty for none.</param>
    /// <param name="observed">[start, cell].</param>
    /// <param name="cells">The length of the last dimension.</param>
    /// <param name="chosen">The cells to resample.</param>
    /// <returns>[<see cref="BootstrapScore"/>, chosen cell], with only the first two scores where there is no reference.</returns>
    public static Significance[,] Run(
        ReadOnlySpan<double> forecast,
        ReadOnlySpan<double> reference,
        ReadOnlySpan<double> observed,
        int cells,
        ReadOnlySpan<int> chosen,
        BootstrapSettings settings,
        CancellationToken cancellation = default
    )
    {
        int starts = observed.Length / cells;
        ArgumentOutOfRangeException.ThrowIfLessThan(settings.Resamples, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(settings.BlockLength, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(settings.BlockLength, starts);
        int members = forecast.Length / observed.Length,
            referenceMembers = reference.Length / observed.Length;
        if (
            observed.Length % cells + forecast.Length % observed.Length + reference.Length % observed.Length > 0
            || members == 0
            || Math.Max(members, referenceMembers) > ushort.MaxValue
        )
        {
            throw new ArgumentException(
                "The forecast and the reference need from 1 to 65,535 members for each of the observations' starts and cells."
            );
        }

        var draws = new ResampleDraws(starts, members, referenceMembers, settings);
        var batch = new BootstrapBatch(starts, members, referenceMembers, settings.Resamples);
        var found = new Significance[batch.ScoreCount, chosen.Length];
        foreach (var (index, own) in CellLanes.Deal(chosen.ToArray(), cells, Row.Vectors).Index())
        {
            batch.Load(forecast, reference, observed, own);
            batch.Resample(draws, cancellation);
            batch.Summarise(found, index * Row.Vectors * Vector<double>.Count);
        }
        return found;
    }
}
