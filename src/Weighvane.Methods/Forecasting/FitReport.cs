namespace Weighvane.Methods.Forecasting;

/// <summary>What a recalibration of one tile found, beside its forecasts.</summary>
internal sealed class FitReport(int cells)
{
    /// <summary>[coefficient, cell], from all of each pool's pairs.</summary>
    public List<(Pool Pool, double[] Values)> Coefficients { get; } = [];

    /// <summary>For each cell, the number of fits that found no minimum.</summary>
    public int[] Unconverged { get; } = new int[cells];

    /// <summary>The leads and cells at which that left a forecast missing.</summary>
    public HashSet<(int Lead, int Cell)> Failed { get; } = [];
}
