using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Terciles.ConsolidationResult;

namespace Weighvane.Algorithms.Terciles;

/// <summary>The forecasts of the three weightings.</summary>
internal readonly record struct Blend(Vector<double> Equal, Vector<double> Skill, Vector<double> Ridge);

/// <summary>One block's anomalies in one fold, and their sums. Its columns are the models and then the observations.</summary>
/// <param name="slots">The most that any fold has.</param>
internal sealed class FoldAnomalies(int models, int slots)
{
    /// <summary>[category, column, slot], and 0 where missing, so that a gap adds nothing to any sum.</summary>
    private readonly LaneArray anomalies = new(Categories * (models + 1) * slots);

    /// <summary>[column, slot]: 1 or 0. A model counts as absent from a training start that has no observation.</summary>
    private readonly LaneArray present = new((models + 1) * slots);

    /// <summary>[lane, category, entry, part].</summary>
    private readonly LaneArray sums = new(Vector<double>.Count * SumVectors(models));

    /// <summary>The length of one system: the lower triangle of A = ΣXXᵀ by rows, then b = ΣXO.</summary>
    public static int SystemLength(int models) => models * (models + 3) / 2;

    /// <summary>How many vectors hold one cell's sums.</summary>
    public static int SumVectors(int models) =>
        (Categories * SystemLength(models) * Fold.Parts - 1) / Vector<double>.Count + 1;

    public Span<Vector<double>> Anomalies(int category, int column) =>
        anomalies.Slice((category * (models + 1) + column) * slots, slots);

    public Span<Vector<double>> Present(int column) => present.Slice(column * slots, slots);

    /// <summary>One cell's systems over the four parts of the training years: [category, entry, part].</summary>
    public ReadOnlySpan<Vector<double>> Sums(int lane) => sums.Slice(lane * SumVectors(models), SumVectors(models));

    /// <summary>Takes another block or fold, in place of what it held.</summary>
    public void Load(CellBlock block, Fold fold)
    {
        for (int column = models; column >= 0; column--)
        {
            var wanted = Present(models)[..(column == models ? 0 : fold.TrainingSlots)];
            block[column]
                .Classify(
                    fold,
                    wanted,
                    Present(column),
                    Anomalies(0, column),
                    Anomalies(1, column),
                    Anomalies(2, column)
                );
        }

        Sum(fold);
    }

    /// <summary>One slot's forecasts. An absent model's weight is shared among the others in proportion; where they have none, all count equally. NaN if no model is there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Blend Forecast(
        int category,
        int slot,
        ReadOnlySpan<Vector<double>> skill,
        ReadOnlySpan<Vector<double>> ridge
    )
    {
        Vector<double> sum = default,
            count = default,
            bySkill = default,
            skillThere = default,
            byRidge = default,
            ridgeThere = default,
            ridgeTotal = default;
        var all = anomalies.Span;
        var presence = present.Span;
        for (int model = 0, at = slot, offset = category * present.Length; model < skill.Length; model++, at += slots)
        {
            Vector<double> x = all[offset + at],
                there = presence[at];
            sum += x;
            count += there;
            bySkill = Lanes.Fma(skill[model], x, bySkill);
            skillThere = Lanes.Fma(skill[model], there, skillThere);
            byRidge = Lanes.Fma(ridge[model], x, byRidge);
            ridgeThere = Lanes.Fma(ridge[model], there, ridgeThere);
            ridgeTotal += ridge[model];
        }
        var equal = sum / count;
        return new Blend(
            equal,
            Vector.ConditionalSelect(Vector.GreaterThan(skillThere, Vector<double>.Zero), bySkill / skillThere, equal),
            Vector.ConditionalSelect(
                Vector.GreaterThan(ridgeThere, Vector<double>.Zero),
                byRidge * (ridgeTotal / ridgeThere),
                equal
            )
        );
    }

    [MethodImpl(Lanes.OwnCode)]
    private void Sum(Fold fold)
    {
        var byEntry = MemoryMarshal.Cast<Vector<double>, (double, double, double, double)>(sums.Span);
        int perLane = byEntry.Length / Vector<double>.Count;
        int entry = 0;
        for (int category = 0; category < Categories; category++)
        {
            for (int row = 0; row <= models; row++)
            {
                var left = ByPart(category, row, fold);
                for (int column = 0; column <= row && column < models; column++, entry++)
                {
                    var right = ByPart(category, column, fold)[..left.Length];
                    Vector<double> first = default,
                        second = default,
                        third = default,
                        fourth = default;
                    for (int i = 0; i < left.Length; i++)
                    {
                        first = Lanes.Fma(left[i][0], right[i][0], first);
                        second = Lanes.Fma(left[i][1], right[i][1], second);
                        third = Lanes.Fma(left[i][2], right[i][2], third);
                        fourth = Lanes.Fma(left[i][3], right[i][3], fourth);
                    }
                    for (int lane = 0; lane < Vector<double>.Count; lane++)
                    {
                        byEntry[lane * perLane + entry] = (first[lane], second[lane], third[lane], fourth[lane]);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<InlineArray4<Vector<double>>> ByPart(int category, int column, Fold fold) =>
        MemoryMarshal.Cast<Vector<double>, InlineArray4<Vector<double>>>(
            Anomalies(category, column)[..fold.TrainingSlots]
        );
}
