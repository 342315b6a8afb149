namespace Weighvane.Algorithms.Sequential;

/// <summary>When each observation counts, and which steps are for fitting and which for scoring.</summary>
public sealed class LearningSchedule
{
    private readonly int[] known;

    /// <param name="known">For each step, and last for the one to come, how many of the first steps have been observed by then. It never falls.</param>
    /// <param name="learnt">How many of the first steps make the learning period, on which rates are searched and regressions fitted.</param>
    /// <param name="firstScored">The step from which weights are averaged.</param>
    public LearningSchedule(IEnumerable<int> known, int learnt, int firstScored)
    {
        this.known = [.. known];
        if (
            this.known.Length < 2
            || this.known.Where((count, step) => count > step || count < (step == 0 ? 0 : this.known[step - 1])).Any()
        )
        {
            throw new ArgumentException(
                "A step can know only earlier steps, and no fewer than the step before it.",
                nameof(known)
            );
        }
        ArgumentOutOfRangeException.ThrowIfNegative(learnt);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(learnt, firstScored);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(firstScored, Steps);
        (Learnt, FirstScored) = (learnt, firstScored);
    }

    public int Steps => known.Length - 1;

    public int Learnt { get; }

    public int FirstScored { get; }

    /// <summary>A plain series, in which each step knows all the earlier ones but the last <paramref name="delay"/>, and scoring follows learning.</summary>
    public static LearningSchedule Series(int steps, int learnt, int delay = 0) =>
        new(Enumerable.Range(0, steps + 1).Select(step => Math.Max(0, step - delay)), learnt, learnt);

    /// <summary>How many of the first steps have been observed by this one; <see cref="Steps"/> stands for the one to come.</summary>
    internal int Known(int step) => known[step];

    /// <summary>The same, with nothing learnt after the learning period.</summary>
    public LearningSchedule Frozen() => new(known.Select(count => Math.Min(count, Learnt)), Learnt, FirstScored);
}
