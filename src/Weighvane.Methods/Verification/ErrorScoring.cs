using Weighvane.Algorithms.Verification;
using Weighvane.Data.Arrays;

namespace Weighvane.Methods.Verification;

/// <summary>Writes the scores of the members as given.</summary>
internal static class ErrorScoring
{
    /// <returns>Each cell's mean ensemble variance.</returns>
    public static double[] Run(Sheet sheet, Cube forecast, Cube observed)
    {
        double[] members = new double[forecast.Starts * forecast.Samples],
            values = new double[forecast.Starts],
            ranks = new double[forecast.Samples + 1];
        double[] variances = new double[forecast.Cells];
        for (int cell = 0; cell < forecast.Cells; cell++)
        {
            sheet.Cancellation.ThrowIfCancellationRequested();
            var scores = EnsembleScores.Of(forecast.Column(cell, members), observed.Column(cell, values), ranks);
            sheet[Scores.Bias][cell] = scores.Bias;
            sheet[Scores.Mae][cell] = scores.Mae;
            sheet[Scores.Rmse][cell] = scores.Rmse;
            sheet[Scores.Crps][cell] = scores.Crps;
            sheet[Scores.FairCrps][cell] = scores.FairCrps;
            sheet[Scores.Ess][cell] = scores.Ess;
            sheet[Scores.SpreadErrorRatio][cell] = scores.SpreadErrorRatio;
            sheet.Write(Scores.RankHistogram, cell, ranks);
            variances[cell] = scores.Variance;
        }
        return variances;
    }
}
