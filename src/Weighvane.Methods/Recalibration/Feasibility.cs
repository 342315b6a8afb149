using Weighvane.Data;

namespace Weighvane.Methods.Recalibration;

/// <summary>What the time axes alone tell of a correction's fits: whether they have enough pairs, and what they cost.</summary>
internal sealed class Feasibility
{
    private const double MostSecondsPerCell = 300;

    public Feasibility(Correction correction, Folds folds, int ensembles)
    {
        if (!correction.IsFitted)
        {
            return;
        }
        SecondsPerCell =
            ensembles
            * correction.SecondsPerPair
            * correction.Pools.Sum(pool => (folds.Of(pool).Count() + 1.0) * pool.Starts.Length * pool.Leads.Length);
        string scheme = RequestJson.Name(folds.Scheme);
        if (SecondsPerCell > MostSecondsPerCell)
        {
            throw Refuse.TooLarge(
                $"Under crossValidation {scheme}, the fits of {correction.Name} would take about {SecondsPerCell:N0} s for each cell, and the limit is {MostSecondsPerCell}. "
                    + "Set options.crossValidation to year or holdout, which fit less often, or keep fewer starts, leads or models with prepare."
            );
        }

        int fewest = correction.Recalibrator.FewestPairs;
        var fits = (
            from pool in correction.Pools
            from fold in folds.Of(pool)
            select (Forecasts: fold.Starts.Length * pool.Leads.Length, Pairs: fold.Training.Take(fewest).Count())
        ).ToList();
        var lacking = fits.FindAll(fit => fit.Pairs < fewest);
        int all = fits.Sum(fit => fit.Forecasts),
            missing = lacking.Sum(fit => fit.Forecasts);
        string need =
            $"{correction.Name} needs {Words.Count(fewest, "pair")} for its {Words.Count(correction.Coefficients.Count, "coefficient")}, "
            + $"but under crossValidation {scheme} {missing:N0} of its {all:N0} forecasts (starts times leads) have";
        if (folds.Scheme == CrossValidation.Causal ? missing == all : 2 * missing > all)
        {
            Shortage =
                $"{need} at most {lacking.Max(fit => fit.Pairs):N0} to train on. {Cure(correction, folds)}, or leave it out of options.algorithms.";
        }
        Warning = missing > 0 ? $"{need} fewer to train on, and are left missing." : null;
    }

    public double SecondsPerCell { get; }

    /// <summary>Grounds for refusal: most forecasts lack the pairs. Under causal the first starts always do, so there it must be all.</summary>
    public string? Shortage { get; }

    public string? Warning { get; }

    private static string Cure(Correction correction, Folds folds) =>
        "Add starts that have observations"
        + correction.Algorithm switch
        {
            RecalibrationAlgorithm.Drift or RecalibrationAlgorithm.Deforest => ", lower options.orders",
            RecalibrationAlgorithm.MeanBias => " in every start month",
            _ when correction.Pools[0].Month is not null => ", turn off options.byStartMonth",
            RecalibrationAlgorithm.Emos when correction.Coefficients.Count > 4 => ", set options.perModel",
            _ => "",
        }
        + (folds.Scheme == CrossValidation.Holdout ? ", move options.learnUntil later" : "");
}
