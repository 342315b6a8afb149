using System.Numerics;

namespace Weighvane.Algorithms.Recalibration;

/// <summary>N(a + Σ bₖ·(model k's mean), c + dσ²) of least mean CRPS, with c and d ≥ 0. The coefficients are a, each bₖ, c and d.</summary>
/// <remarks>
/// Ensemble model output statistics (Gneiting et al. 2005). A row needs every model. A model whose mean follows from those before it
/// has b = 0, and where σ never varies, as with one member, d = 0.
/// </remarks>
public sealed class Emos : Recalibrator
{
    private readonly int models;

    public Emos(int models)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(models, 1);
        this.models = models;
    }

    public override int CoefficientCount => models + 3;

    internal override (Vector<double> Mean, Vector<double> Sd) Apply(
        CellBlock block,
        int row,
        ReadOnlySpan<Vector<double>> parameters
    )
    {
        var mean = parameters[0];
        for (int model = 0; model < models; model++)
        {
            mean += parameters[1 + model] * block.ModelMeans[model][row];
        }
        return (mean, Vector.SquareRoot(parameters[^2] + parameters[^1] * block.Sd[row] * block.Sd[row]));
    }

    private protected override TrainingRange RangeOf(CellBlock block, TrainingPairs pairs) =>
        new(block, pairs, byModel: models > 1);

    private protected override BlockFit Prepare(Hindcasts hindcasts, TrainingPairs pairs)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(hindcasts.Models, models, nameof(hindcasts));
        return new EmosRegression(pairs, models).Fit;
    }
}
