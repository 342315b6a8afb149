using Weighvane.Data.Arrays;
using Weighvane.Methods.Forecasting;

namespace Weighvane.Methods.Evaluation;

/// <summary>What is scored at one lead of one tile: each own cell, from the first scored start on. Losses are [start − first, cell].</summary>
internal sealed record Cases(ForecastInputs Inputs, Availability Availability, int Lead)
{
    public int First => Availability.FirstScored;

    public int Starts => Availability.Timeline.Count - First;

    public int Cells => Inputs.Tile.Count;

    public int Count => Starts * Cells;

    public ReadOnlySpan<double> Observed => Of(Inputs.Observed(Lead));

    /// <summary>The scored part of a cube.</summary>
    public ReadOnlySpan<double> Of(Cube cube) => cube.Values.AsSpan(First * cube.Samples * cube.Cells);

    public Forecast Issue(Forecaster forecaster) => forecaster.Issue(Inputs, Availability, Lead);
}
