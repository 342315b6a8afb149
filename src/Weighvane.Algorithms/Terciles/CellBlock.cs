using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Terciles.ConsolidationResult;

namespace Weighvane.Algorithms.Terciles;

/// <summary>The forecasts of the three weightings.</summary>
internal readonly record struct Blend(Vector<double> Equal, Vector<double> Skill, Vector<double> Ridge);

/// <summary>As many cells as a vector has lanes, with their anomalies in the current fold. Its columns are the models and then the observations.</summary>
internal sealed class CellBlock
{
    private readonly Classifier[] columns;
    private readonly int models,
        slots;

    /// <summary>[category, column, slot], and 0 where missing, so that a gap adds nothing to any sum.</summary>
    private readonly Vector<double>[] anomalies;

    /// <summary>[column, slot]: 1 or 0. A model counts as absent from a training start that has no observation.</summary>
    private readonly Vector<double>[] present;

    public CellBlock(
        TercileData data,
        CellLanes cells,
        IReadOnlyList<TercileStart> starts,
        Fold[] folds,
        TercileDistribution distribution
    )
    {
        columns =
        [
            .. data
                .Models.Append(new TercileModel(data.Observed, 1))
                .Select(model => new Classifier(model, data.Cells, cells, starts, folds, distribution)),
        ];
        (models, slots) = (data.Models.Count, folds.Max(fold => fold.Slots.Length));
        (anomalies, present) = (
            new Vector<double>[Categories * columns.Length * slots],
            new Vector<double>[columns.Length * slots]
        );
    }

    /// <summary>The length of one system: the lower triangle of A = ΣXXᵀ by rows, then b = ΣXO.</summary>
    public static int SystemLength(int models) => models * (models + 3) / 2;

    public bool TakesPart(int model, int lane) => columns[model].TakesPart[lane] > 0;

    public Span<Vector<double>> Anomalies(int category, int column) =>
        anomalies.AsSpan((category * columns.Length + column) * slots, slots);

    public Span<Vector<double>> Present(int column) => present.AsSpan(column * slots, slots);

    public void Classify(Fold fold)
    {
        for (int column = models; column >= 0; column--)
        {
            var wanted = Present(models)[..(column == models ? 0 : fold.TrainingSlots)];
            columns[column]
                .Classify(
                    fold,
                    wanted,
                    Present(column),
                    Anomalies(0, column),
                    Anomalies(1, column),
                    Anomalies(2, column)
                );
        }
    }

    /// <summary>Writes each cell's systems over the four parts of the training years: [lane, category, entry, part].</summary>
    public void Sum(Fold fold, Span<double> sums)
    {
        int perLane = sums.Length / Vector<double>.Count,
            next = 0;
        for (int category = 0; category < Categories; category++)
        {
            for (int row = 0; row <= models; row++)
            {
                var left = ByPart(category, row, fold);
                for (int column = 0; column <= row && column < models; column++, next += Fold.Parts)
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
                        var parts = sums.Slice(lane * perLane + next, Fold.Parts);
                        (parts[0], parts[1], parts[2], parts[3]) = (
                            first[lane],
                            second[lane],
                            third[lane],
                            fourth[lane]
                        );
                    }
                }
            }
        }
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
        for (int model = 0, at = slot, offset = category * present.Length; model < skill.Length; model++, at += slots)
        {
            Vector<double> x = anomalies[offset + at],
                there = present[at];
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<InlineArray4<Vector<double>>> ByPart(int category, int column, Fold fold) =>
        MemoryMarshal.Cast<Vector<double>, InlineArray4<Vector<double>>>(
            Anomalies(category, column)[..fold.TrainingSlots]
        );
}
