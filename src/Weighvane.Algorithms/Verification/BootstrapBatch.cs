using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Verification;

/// <summary>Takes a few cells at a time through every resample, and keeps only their scores.</summary>
internal sealed class BootstrapBatch(int starts, int members, int referenceMembers, int resamples)
{
    private const double Tail = 0.05;

    private readonly PackedEnsemble forecast = new(starts, members),
        observed = new(starts, 1);
    private readonly PackedEnsemble? reference = referenceMembers > 0 ? new(starts, referenceMembers) : null;

    // [vector, score, resample]
    private readonly LaneArray scores = new(Row.Vectors * Enum.GetValues<BootstrapScore>().Length * resamples);

    // [resample, vector]
    private readonly SkillLanes[] forecastSkills = new SkillLanes[Row.Vectors * resamples];
    private int cells,
        vectorsInUse;
    private RowSums sums;

    public int ScoreCount { get; } =
        1 + (int)(referenceMembers > 0 ? BootstrapScore.ConditionalBiasReduction : BootstrapScore.Msss);

    public void Load(
        ReadOnlySpan<double> forecasts,
        ReadOnlySpan<double> references,
        ReadOnlySpan<double> observations,
        CellLanes chosen
    )
    {
        cells = chosen.Cells.Length;
        vectorsInUse = (cells - 1) / Vector<double>.Count + 1;
        forecast.Load(forecasts, chosen);
        reference?.Load(references, chosen);
        observed.Load(observations, chosen);
    }

    public void Resample(ResampleDraws draws, CancellationToken cancellation)
    {
        bool gaps = forecast.HasGaps || observed.HasGaps || reference?.HasGaps == true;
        if (gaps)
        {
            for (int resample = 0; resample < resamples; resample++)
            {
                cancellation.ThrowIfCancellationRequested();
                ScoreWithGaps(draws[resample], resample);
            }

            return;
        }

        // The cache has room for one ensemble's table, not two. So each has its turn, if the draws need not be made again.
        int together = draws.KeepsAll ? resamples : 1;
        for (int first = 0; first < resamples; first += together)
        {
            for (int resample = first; resample < first + together; resample++)
            {
                cancellation.ThrowIfCancellationRequested();
                ScoreForecast(draws[resample], resample);
            }

            for (int resample = first; reference is not null && resample < first + together; resample++)
            {
                cancellation.ThrowIfCancellationRequested();
                ScoreReference(reference, draws[resample], resample);
            }
        }
    }

    /// <summary>Writes what the resamples say of each cell to [score, place], from the place <paramref name="first"/> on.</summary>
    public void Summarise(Significance[,] into, int first)
    {
        for (int vector = 0; vector < vectorsInUse; vector++)
        {
            for (int score = 0; score < ScoreCount; score++)
            {
                var values = scores.Slice((vector * ScoreCount + score) * resamples, resamples);
                var (low, high, count) = Interval.Of(values, Tail);
                var p = NotPositive(values) / count;
                for (
                    int lane = 0, cell = vector * Vector<double>.Count;
                    lane < Vector<double>.Count && cell < cells;
                    lane++, cell++
                )
                {
                    into[score, first + cell] =
                        2 * count[lane] < resamples
                            ? new(double.NaN, double.NaN, double.NaN)
                            : new(p[lane], low[lane], high[lane]);
                }
            }
        }
    }

    [MethodImpl(Lanes.OwnCode)]
    private static Vector<double> NotPositive(ReadOnlySpan<Vector<double>> values)
    {
        Vector<long> count = default;
        foreach (var value in values)
        {
            count -= Vector.LessThanOrEqual(value, Vector<double>.Zero);
        }
        return Vector.ConvertToDouble(count);
    }

    [MethodImpl(Lanes.OwnCode)]
    private void ScoreForecast(in Resample drawn, int resample)
    {
        forecast.SumResample(drawn.Starts, drawn.Members, observed, ref sums);
        for (int vector = 0; vector < vectorsInUse; vector++)
        {
            var skill = new PairSums(starts, sums, vector).Scores();
            forecastSkills[resample * Row.Vectors + vector] = skill;
            KeepOwn(vector, resample, skill);
        }
    }

    [MethodImpl(Lanes.OwnCode)]
    private void ScoreReference(PackedEnsemble rival, in Resample drawn, int resample)
    {
        rival.SumResample(drawn.Starts, drawn.ReferenceMembers, observed, ref sums);
        for (int vector = 0; vector < vectorsInUse; vector++)
        {
            var skill = forecastSkills[resample * Row.Vectors + vector];
            KeepGain(vector, resample, skill.Over(new PairSums(starts, sums, vector).Scores()));
        }
    }

    private void ScoreWithGaps(in Resample drawn, int resample)
    {
        ReadOnlySpan<Vector<double>> h = forecast.Means(drawn.Starts, drawn.Members),
            p = reference is null ? h : reference.Means(drawn.Starts, drawn.ReferenceMembers);
        for (int vector = 0; vector < vectorsInUse; vector++)
        {
            ScoreWithGaps(drawn.Starts, h, p, vector, resample);
        }
    }

    [MethodImpl(Lanes.OwnCode)]
    private void ScoreWithGaps(
        ReadOnlySpan<int> drawnStarts,
        ReadOnlySpan<Vector<double>> h,
        ReadOnlySpan<Vector<double>> p,
        int vector,
        int resample
    )
    {
        var observations = observed.Values;
        PairSums own = default,
            shared = default,
            rival = default;
        for (int position = 0, i = vector; position < drawnStarts.Length; position++, i += Row.Vectors)
        {
            var o = observations[drawnStarts[position] * Row.Vectors + vector];
            var pair = h[i] + o;
            own.AddWhere(pair, h[i], o);
            shared.AddWhere(pair + p[i], h[i], o);
            rival.AddWhere(pair + p[i], p[i], o);
        }
        KeepOwn(vector, resample, own.Scores());
        if (reference is not null)
        {
            KeepGain(vector, resample, shared.Scores().Over(rival.Scores()));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void KeepOwn(int vector, int resample, in SkillLanes own)
    {
        var into = scores.Span[(vector * ScoreCount * resamples + resample)..];
        into[(int)BootstrapScore.Correlation * resamples] = own.Correlation;
        into[(int)BootstrapScore.Msss * resamples] = own.Msss;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void KeepGain(
        int vector,
        int resample,
        in (Vector<double> Msss, Vector<double> Correlation, Vector<double> ConditionalBias) gain
    )
    {
        var into = scores.Span[(vector * ScoreCount * resamples + resample)..];
        into[(int)BootstrapScore.MsssVsReference * resamples] = gain.Msss;
        into[(int)BootstrapScore.CorrelationGain * resamples] = gain.Correlation;
        into[(int)BootstrapScore.ConditionalBiasReduction * resamples] = gain.ConditionalBias;
    }
}
