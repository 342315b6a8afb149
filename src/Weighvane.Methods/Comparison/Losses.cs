using Weighvane.Algorithms.Sequential;
using Weighvane.Algorithms.Verification;
using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;

namespace Weighvane.Methods.Comparison;

/// <summary>Turns forecasts of any kind into losses that can be set side by side.</summary>
internal sealed class Losses
{
    // Empty unless forecasts are scored by their quantiles.
    private readonly double[] levels;

    public Losses(IReadOnlyList<Model> models, ComparisonOptions options)
    {
        var quantiles = models.Where(model => model.Samples.Kind == SampleKind.Quantile).ToList();
        Kind = options.Loss
            ?? (quantiles.Count > 0 || options.Quantile is not null ? ComparisonLoss.Pinball : ComparisonLoss.Square);
        foreach (var model in models)
        {
            RefuseUnfit(model);
        }
        double[] wanted =
            options.Quantile is { } given ? [given]
            : quantiles.Count > 0 ? quantiles[0].Samples.Levels()
            : Kind == ComparisonLoss.Pinball ? [0.5]
            : [];
        levels = Array.FindAll(wanted, level => quantiles.All(model => ModelQuantiles.Has(model, level)));
        if (wanted.Length > 0 && levels.Length == 0)
        {
            throw Refuse.Unusable(
                $"The quantile forecasts do not all have {(options.Quantile is null ? "any one level" : $"the level {options.Quantile}")}: "
                    + $"{string.Join("; ", quantiles.Take(5).Select(model => $"{Words.Quote(model.Name)} has {Words.List(model.Samples.Labels, 25)}"))}. Compare forecasts at a level that they share."
            );
        }
    }

    public ComparisonLoss Kind { get; }

    /// <summary>The mean loss in words.</summary>
    public string Name =>
        Kind switch
        {
            ComparisonLoss.Square => "mean squared error",
            ComparisonLoss.Absolute => "mean absolute error",
            ComparisonLoss.Pinball => "mean pinball loss",
            ComparisonLoss.Crps => "mean CRPS",
            _ => "mean loss",
        };

    /// <summary>A model's losses, [start, cell].</summary>
    public double[] Of(Model model, Cube forecast, Cube? observed)
    {
        if (observed is null)
        {
            return forecast.Values;
        }
        if (Kind is ComparisonLoss.Square or ComparisonLoss.Absolute)
        {
            return
            [
                .. forecast
                    .Mean()
                    .Values.Zip(observed.Values, (mean, value) =>
                        Kind == ComparisonLoss.Square ? (mean - value) * (mean - value) : Math.Abs(mean - value)
                    ),
            ];
        }
        var reader = new ModelQuantiles(model, forecast, levels);
        double[] losses = new double[observed.Values.Length],
            buffer = new double[forecast.Samples],
            quantiles = new double[levels.Length];
        for (int i = 0; i < losses.Length; i++)
        {
            var (start, cell) = Math.DivRem(i, forecast.Cells);
            var sorted = forecast.Sorted(start, cell, buffer);
            reader.Read(start, cell, sorted, quantiles);
            double sum = 0;
            for (int k = 0; k < levels.Length; k++)
            {
                sum += PointLoss.Pinball.Of(quantiles[k], observed.Values[i], levels[k]);
            }
            losses[i] =
                levels.Length == 0
                    ? Crps.Ensemble(sorted, observed.Values[i]).Plain
                    : (Kind == ComparisonLoss.Crps ? 2 : 1) * sum / levels.Length;
        }
        return losses;
    }

    private void RefuseUnfit(Model model)
    {
        string? fault = (model.Samples.Kind, Kind) switch
        {
            (SampleKind.Category, _) =>
                "holds tercile probabilities, which no loss here fits. Score them with the verification method, or upload their losses and set options.loss to given",
            (SampleKind.Quantile, ComparisonLoss.Square or ComparisonLoss.Absolute) =>
                "holds quantiles, whose mean is not a forecast. Set options.loss to pinball or crps",
            (_, ComparisonLoss.Given) when model.Samples.Count > 1 =>
                "holds several values for each start, but options.loss is given, which needs one loss. Upload the losses, or choose a loss and name observations",
            _ => null,
        };
        if (fault is not null)
        {
            throw Refuse.Unusable($"The model {Words.Quote(model.Name)} {fault}.");
        }
    }
}
