using System.Numerics;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Terciles.ConsolidationResult;

namespace Weighvane.Algorithms.Terciles;

/// <summary>Applies each fold's weights to one block, makes the nested choice, and writes what is found into the result.</summary>
/// <param name="targets">The target in each lane that has one.</param>
internal sealed class BlockRecorder(CellBlock block, CellLanes targets, ConsolidationResult result)
{
    private readonly int models = result.Models;

    /// <summary>[category, model]: the folds so far in which each weighting left the model out.</summary>
    private readonly Vector<double>[] skillDrops = new Vector<double>[Categories * result.Models],
        ridgeDrops = new Vector<double>[Categories * result.Models];

    public void Record(Fold fold, FoldAnomalies found, WeightFitter fitter)
    {
        for (int category = 0; category < Categories; category++)
        {
            ReadOnlySpan<Vector<double>> skill = fitter.Skill(category, WeightFitter.Whole),
                ridge = fitter.Ridge(category, WeightFitter.Whole);
            var choice = NestedChoice(fold, found, fitter, category);
            for (int slot = fold.TrainingSlots; slot < fold.Slots.Length; slot++)
            {
                WriteForecasts(category, fold.Slots[slot], found.Forecast(category, slot, skill, ridge), choice);
                WriteModels(found, category, slot, fold.Slots[slot]);
                if (fold.IsScored)
                {
                    // An absent observation gives 0/0.
                    targets.Scatter(
                        found.Anomalies(category, models)[slot] / found.Present(models)[slot],
                        result.OutcomeMaps[0, category, fold.Slots[slot]]
                    );
                }
            }
            if (fold.IsScored)
            {
                CountDrops(skill, skillDrops.AsSpan(category * models));
                CountDrops(ridge, ridgeDrops.AsSpan(category * models));
                continue;
            }
            targets.Scatter(choice, result.ChoiceMaps[TercileAlgorithm.Nested, category]);
            for (int lane = 0; lane < targets.Cells.Length; lane++)
            {
                WriteFinalFit(fold, found, category, lane, skill, ridge);
            }
        }
    }

    private static void CountDrops(ReadOnlySpan<Vector<double>> weights, Span<Vector<double>> drops)
    {
        var weighted = Weighted(weights);
        for (int model = 0; model < weights.Length; model++)
        {
            drops[model] += weighted & Vector.Equals<double>(weights[model], Vector<double>.Zero) & Vector<double>.One;
        }
    }

    /// <summary>A mask of the lanes that did not fall back to equal weights.</summary>
    private static Vector<double> Weighted(ReadOnlySpan<Vector<double>> weights)
    {
        var any = Vector<double>.Zero;
        foreach (var weight in weights)
        {
            any |= Vector.GreaterThan<double>(weight, Vector<double>.Zero);
        }
        return any;
    }

    /// <summary>The weighting with the lowest Brier score on the training years, each part forecast by the fit on the other three.</summary>
    private Vector<double> NestedChoice(Fold fold, FoldAnomalies found, WeightFitter fitter, int category)
    {
        Vector<double> equal = default,
            skill = default,
            ridge = default,
            count = default;
        var outcomes = found.Anomalies(category, models);
        for (int slot = 0; slot < fold.TrainingSlots; slot++)
        {
            if (fold.Slots[slot] != Fold.Empty)
            {
                var forecast = found.Forecast(
                    category,
                    slot,
                    fitter.Skill(category, slot % Fold.Parts),
                    fitter.Ridge(category, slot % Fold.Parts)
                );
                Vector<double> scored = ~Vector.IsNaN(forecast.Equal),
                    outcome = outcomes[slot];
                equal += scored & (forecast.Equal - outcome) * (forecast.Equal - outcome);
                skill += scored & (forecast.Skill - outcome) * (forecast.Skill - outcome);
                ridge += scored & (forecast.Ridge - outcome) * (forecast.Ridge - outcome);
                count += scored & Vector<double>.One;
            }
        }
        var choice = Vector<double>.Zero;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            choice = choice.WithElement(
                lane,
                (int)Scoring.Choose(equal[lane] / count[lane], skill[lane] / count[lane], ridge[lane] / count[lane])
            );
        }
        return choice;
    }

    private void WriteForecasts(int category, int start, Blend forecast, Vector<double> choice)
    {
        var weighted = Vector.ConditionalSelect(
            Vector.Equals(choice, Vector<double>.One),
            forecast.Skill,
            forecast.Ridge
        );
        targets.Scatter(forecast.Equal, result.AnomalyMaps[TercileAlgorithm.Equal, category, start]);
        targets.Scatter(forecast.Skill, result.AnomalyMaps[TercileAlgorithm.Skill, category, start]);
        targets.Scatter(forecast.Ridge, result.AnomalyMaps[TercileAlgorithm.Ridge, category, start]);
        targets.Scatter(
            Vector.ConditionalSelect(Vector.Equals(choice, Vector<double>.Zero), forecast.Equal, weighted),
            result.AnomalyMaps[TercileAlgorithm.Nested, category, start]
        );
    }

    private void WriteModels(FoldAnomalies found, int category, int slot, int start)
    {
        for (int model = 0; model < models; model++)
        {
            // An absent model gives 0/0.
            var anomaly = found.Anomalies(category, model)[slot] / found.Present(model)[slot];
            targets.Scatter(anomaly, result.ModelMaps.OfModel(model, category, start));
        }
    }

    /// <summary>What comes from the fit on all years, which follows the scored folds.</summary>
    private void WriteFinalFit(
        Fold fold,
        FoldAnomalies found,
        int category,
        int lane,
        ReadOnlySpan<Vector<double>> skill,
        ReadOnlySpan<Vector<double>> ridge
    )
    {
        int target = targets.Cells[lane];
        int[] taking = [.. Enumerable.Range(0, models).Where(model => block.TakesPart(model, lane))];
        if (taking.Length == 0)
        {
            result.Statuses[target] = TercileStatus.NoForecasts;
            return;
        }
        bool fellBack = Weighted(skill)[lane] == 0;
        for (int model = 0; model < models; model++)
        {
            double equal = block.TakesPart(model, lane) ? 1.0 / taking.Length : 0;
            result.WeightMaps[TercileAlgorithm.Equal, category, model][target] = equal;
            result.WeightMaps[TercileAlgorithm.Skill, category, model][target] = fellBack ? equal : skill[model][lane];
            result.WeightMaps[TercileAlgorithm.Ridge, category, model][target] = fellBack ? equal : ridge[model][lane];
        }
        foreach (int model in taking)
        {
            result.EliminationMaps[TercileAlgorithm.Equal, category, model][target] = 0;
            result.EliminationMaps[TercileAlgorithm.Skill, category, model][target] =
                skillDrops[category * models + model][lane] / fold.Index;
            result.EliminationMaps[TercileAlgorithm.Ridge, category, model][target] =
                ridgeDrops[category * models + model][lane] / fold.Index;
        }
        result.UnequalMaps[0, category][target] = TestEqualWeights(fold, found, category, lane, taking);
    }

    /// <summary>On the cell's own starts, where every model that takes part is present.</summary>
    private double TestEqualWeights(Fold fold, FoldAnomalies found, int category, int lane, int[] taking)
    {
        var complete = new List<int>(fold.TrainingSlots);
        for (int slot = 0; slot < fold.TrainingSlots; slot++)
        {
            double presence = 1;
            foreach (int model in taking)
            {
                presence *= found.Present(model)[slot][lane];
            }

            if (presence > 0)
            {
                complete.Add(slot);
            }
        }
        double[] columns = new double[(taking.Length + 1) * complete.Count];
        int next = 0;
        foreach (int column in taking.Append(models))
        {
            var anomalies = found.Anomalies(category, column);
            foreach (int slot in complete)
            {
                columns[next++] = anomalies[slot][lane];
            }
        }
        return EqualWeightsTest.PValue(columns, taking.Length, complete.Count);
    }
}
