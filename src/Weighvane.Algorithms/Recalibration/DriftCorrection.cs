using System.Numerics;

namespace Weighvane.Algorithms.Recalibration;

/// <summary>N(μ − Σ (a₂ₗ + a₂ₗ₊₁·t)·τˡ, σ²), by least squares on μ − y over all leads τ and starts t. The coefficients are a₀, a₁, …</summary>
/// <remarks>Equation 9 of Pasternack et al. (2018). The hindcasts' rows run [lead, start].</remarks>
public sealed class DriftCorrection : Recalibrator
{
    private readonly StartLeadBasis basis;

    /// <param name="order">Of the polynomial in the lead. Too few leads lower it.</param>
    public DriftCorrection(ReadOnlySpan<double> starts, ReadOnlySpan<double> leads, int order = 3)
    {
        basis = new StartLeadBasis(starts, leads);
        Order = basis.Lower(order);
    }

    /// <summary>The order in use.</summary>
    public int Order { get; }

    public override int CoefficientCount => StartLeadBasis.Size(Order);

    internal override (Vector<double> Mean, Vector<double> Sd) Apply(
        CellBlock block,
        int row,
        ReadOnlySpan<Vector<double>> parameters
    ) => (block.Mean[row] - basis.Value(parameters, row), block.Sd[row]);

    internal override Vector<double>[] Coefficients(ReadOnlySpan<Vector<double>> parameters) =>
        basis.Unscale(parameters);

    private protected override BlockFit Prepare(Hindcasts hindcasts, TrainingPairs pairs)
    {
        basis.Check(hindcasts);
        var regression = new LeadRegression(pairs, basis, CoefficientCount, 0, 0);
        return (block, parameters) =>
        {
            var rows = pairs.Rows;
            for (int i = 0; i < rows.Length; i++)
            {
                regression.Target[i] = pairs.Usable[i] & (block.Mean[rows[i]] - block.Observed[rows[i]]);
            }
            regression.LeastSquares(parameters);
            return Vector.IsFinite(parameters[0]);
        };
    }
}
