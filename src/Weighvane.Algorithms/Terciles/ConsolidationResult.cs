using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Terciles;

/// <summary>Whether a cell was fitted, and if not, why.</summary>
public enum TercileStatus
{
    Fitted,
    NoObservations,
    TooFewYears,

    /// <summary>Under the gamma distribution, a third or more of its observations are not positive.</summary>
    Dry,

    /// <summary>No model has <see cref="TercileSettings.FewestYears"/> years in it.</summary>
    NoForecasts,
}

/// <summary>What a <see cref="Consolidation"/> found. Each span has one value for each target, NaN where there is none. Categories 0, 1 and 2 are below, near and above normal.</summary>
public sealed class ConsolidationResult
{
    internal const int Categories = 3,
        Weightings = 3,
        Algorithms = 5;

    internal ConsolidationResult(int starts, int models, int targets)
    {
        (Starts, Models, Statuses) = (starts, models, new TercileStatus[targets]);
        (AnomalyMaps, OutcomeMaps) = (new(Algorithms, starts, targets), new(1, starts, targets));
        (BrierMaps, TpacMaps, ChoiceMaps) = (
            new(Algorithms, 1, targets),
            new(Algorithms, 1, targets),
            new(Algorithms, 1, targets)
        );
        (WeightMaps, EliminationMaps, UnequalMaps) = (
            new(Algorithms, models, targets),
            new(Algorithms, models, targets),
            new(1, 1, targets)
        );
    }

    public IReadOnlyList<TercileStatus> Status => Statuses;

    /// <summary>Each model's own cross-validated probability less ⅓, with the model in the algorithm's place.</summary>
    internal Maps ModelMaps => field ??= new Maps(Models, Starts, Statuses.Length);

    internal int Starts { get; }

    internal int Models { get; }

    internal TercileStatus[] Statuses { get; }

    internal Maps AnomalyMaps { get; }

    internal Maps OutcomeMaps { get; }

    internal Maps BrierMaps { get; }

    internal Maps TpacMaps { get; }

    internal Maps ChoiceMaps { get; }

    internal Maps WeightMaps { get; }

    internal Maps EliminationMaps { get; }

    internal Maps UnequalMaps { get; }

    /// <summary>The cross-validated probability less ⅓, before <see cref="TercileOutlook.FromAnomalies"/> adjusts it.</summary>
    /// <param name="start">The place in the list of starts.</param>
    public ReadOnlySpan<double> Anomaly(TercileAlgorithm algorithm, int category, int start) =>
        AnomalyMaps[algorithm, category, start];

    /// <summary>⅔ where the category came about and −⅓ where it did not, by the thresholds of the start's fold.</summary>
    public ReadOnlySpan<double> Outcome(int category, int start) => OutcomeMaps[0, category, start];

    /// <summary>The mean of (anomaly − outcome)².</summary>
    public ReadOnlySpan<double> Brier(TercileAlgorithm algorithm, int category) => BrierMaps[algorithm, category];

    /// <summary>The temporal probability anomaly correlation, ΣYO/√(ΣY²ΣO²).</summary>
    public ReadOnlySpan<double> Tpac(TercileAlgorithm algorithm, int category) => TpacMaps[algorithm, category];

    /// <summary>The model's weight, fitted on all years.</summary>
    public ReadOnlySpan<double> Weight(TercileAlgorithm algorithm, int category, int model) =>
        WeightMaps[algorithm, category, model];

    /// <summary>The weighting behind <see cref="Weight"/>: 0 for equal, 1 for skill and 2 for ridge.</summary>
    public ReadOnlySpan<double> Choice(TercileAlgorithm algorithm, int category) => ChoiceMaps[algorithm, category];

    /// <summary>The share of the folds in which <see cref="TercileAlgorithm.Consolidated"/> gave the model no weight; NaN where the model takes no part.</summary>
    public ReadOnlySpan<double> Elimination(int category, int model) =>
        EliminationMaps[TercileAlgorithm.Consolidated, category, model];

    /// <summary>The p-value of the F test of one common weight against a free weight for each model (DelSole et al. 2013).</summary>
    public ReadOnlySpan<double> UnequalP(int category) => UnequalMaps[0, category];

    /// <summary>Values [algorithm, category, index, target], which begin missing.</summary>
    internal sealed class Maps
    {
        private readonly double[] values;
        private readonly int length,
            targets;

        public Maps(int algorithms, int length, int targets)
        {
            (this.length, this.targets) = (length, targets);
            values = Sample.Missing(checked(algorithms * Categories * length * targets));
        }

        public Span<double> OfModel(int model, int category, int index) =>
            this[(TercileAlgorithm)model, category, index];

        public Span<double> this[TercileAlgorithm algorithm, int category, int index = 0] =>
            (uint)category < Categories && (uint)index < length
                ? values.AsSpan((((int)algorithm * Categories + category) * length + index) * targets, targets)
                : throw new ArgumentOutOfRangeException((uint)category < Categories ? nameof(index) : nameof(category));
    }
}
