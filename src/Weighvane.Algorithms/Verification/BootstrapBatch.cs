using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Verification;

/// <summary>Takes a few cells at a time through every resample, and keeps only their scores.</summary>
internal sealed class BootstrapBatch(int starts, int members, int referenceMembers, int resamples)
{
    private const int Vectors = PackedEnsemble.Vectors;
    private const double Tail = 0.05;

    // Inlined into their caller, the loops use up the compiler's budget for inlining, and their sums leave the registers.
    private const MethodImplOptions OwnCode = MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization;

    private readonly PackedEnsemble forecast = new(starts, members), observed = new(starts, 1);
    private readonly PackedEnsemble? reference = referenceMembers > 0 ? new(starts, referenceMembers) : null;

    // [vector, score, resample]
    private readonly Vector<double>[] scores = new Vector<double>[Vectors * Enum.GetValues<BootstrapScore>().Length * resamples];
    private readonly double[] defined = new double[resamples], scratch = new double[2 * resamples];
    private int vectorsInUse;

    public int ScoreCount { get; } = 1 + (int)(referenceMembers > 0 ? BootstrapScore.ConditionalBiasReduction : BootstrapScore.Msss);

    public void Load(ReadOnlySpan<double> forecasts, ReadOnlySpan<double> references, ReadOnlySpan<double> observations, int cells, ReadOnlySpan<int> chosen)
    {
        forecast.Load(forecasts, cells, chosen);
        reference?.Load(references, cells, chosen);
        observed.Load(observations, cells, chosen);
        vectorsInUse = (chosen.Length - 1) / Vector<double>.Count + 1;
    }

    public void Resample(ResampleDraws draws, CancellationToken cancellation)
    {
        bool gaps = forecast.HasGaps || observed.HasGaps || reference?.HasGaps == true;
        for (int resample = 0; resample < resamples; resample++)
        {
            cancellation.ThrowIfCancellationRequested();
            var drawn = draws[resample];
            forecast.Resample(drawn.Starts, drawn.Members);
            reference?.Resample(drawn.Starts, drawn.ReferenceMembers);
            for (int vector = 0; vector < vectorsInUse; vector++)
            {
                if (gaps)
                {
                    ScoreWithGaps(drawn.Starts, vector, resample);
                }
                else
                {
                    ScoreComplete(drawn.Starts, vector, resample);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Significance Summarise(int score, int lane)
    {
        var (vector, offset) = Math.DivRem(lane, Vector<double>.Count);
        var values = MemoryMarshal.Cast<Vector<double>, double>(scores.AsSpan((vector * ScoreCount + score) * resamples, resamples));
        Span<double> kept = defined;
        int count = 0, notPositive = 0;
        for (int i = offset; i < values.Length; i += Vector<double>.Count)
        {
            double value = kept[count] = values[i];
            count += double.IsFinite(value) ? 1 : 0;
            notPositive += value <= 0 ? 1 : 0;
        }
        var (low, high) = Selection.Interval(kept[..count], Tail, scratch);
        return 2 * count < resamples ? new Significance(double.NaN, double.NaN, double.NaN) : new Significance((double)notPositive / count, low, high);
    }

    /// <summary>Scores one resample where nothing is missing, so that the forecast and the reference go through one loop.</summary>
    [MethodImpl(OwnCode)]
    private void ScoreComplete(ReadOnlySpan<int> drawnStarts, int vector, int resample)
    {
        ReadOnlySpan<Vector<double>> h = forecast.Means, p = (reference ?? forecast).Means, observations = observed.Values;
        PairSums own = default, rival = default;
        for (int position = 0, i = vector; position < drawnStarts.Length; position++, i += Vectors)
        {
            var o = observations[drawnStarts[position] * Vectors + vector];
            own.Add(h[i], o);
            rival.AddForecast(p[i], o);
        }
        rival.TakeObserved(own);
        var skill = own.Scores();
        Keep(vector, resample, skill, skill, rival.Scores());
    }

    [MethodImpl(OwnCode)]
    private void ScoreWithGaps(ReadOnlySpan<int> drawnStarts, int vector, int resample)
    {
        ReadOnlySpan<Vector<double>> h = forecast.Means, p = (reference ?? forecast).Means, observations = observed.Values;
        PairSums own = default, shared = default, rival = default;
        for (int position = 0, i = vector; position < drawnStarts.Length; position++, i += Vectors)
        {
            var o = observations[drawnStarts[position] * Vectors + vector];
            var pair = h[i] + o;
            own.AddWhere(pair, h[i], o);
            shared.AddWhere(pair + p[i], h[i], o);
            rival.AddWhere(pair + p[i], p[i], o);
        }
        Keep(vector, resample, own.Scores(), shared.Scores(), rival.Scores());
    }

    /// <param name="shared">The forecast's skill over the positions that the reference has too.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Keep(int vector, int resample, in SkillLanes own, in SkillLanes shared, in SkillLanes rival)
    {
        var into = scores.AsSpan(vector * ScoreCount * resamples + resample);
        into[(int)BootstrapScore.Correlation * resamples] = own.Correlation;
        into[(int)BootstrapScore.Msss * resamples] = own.Msss;
        if (reference is not null)
        {
            var gain = shared.Over(rival);
            into[(int)BootstrapScore.MsssVsReference * resamples] = gain.Msss;
            into[(int)BootstrapScore.CorrelationGain * resamples] = gain.Correlation;
            into[(int)BootstrapScore.ConditionalBiasReduction * resamples] = gain.ConditionalBias;
        }
    }
}
