using Weighvane.Data.Arrays;

namespace Weighvane.Methods.Verification;

/// <summary>Spots observations that are mostly seasons, which any forecast gets right without having skill.</summary>
internal static class AnnualCycle
{
    public const string Warning =
        "Cells, by lead, where the start month explains most of the observed variance, which flatters correlation, msss and the tercile scores (set options.byStartMonth)";

    private const int FewestYears = 2;

    /// <summary>Whether the variance within the start months is under half of the whole.</summary>
    public static bool Dominates(double[] observed, int[][] months)
    {
        var all = Moments.Of(observed);
        var each = months
            .Select(month => Moments.Of([.. month.Select(start => observed[start])]))
            .Where(moments => moments.Count > 0)
            .ToList();

        // Months that each come once are told apart by any slow change, not only by the seasons.
        bool recur =
            months.Length > 1
            && months.Count(month => month[^1] - month[0] >= month.Length) * 2 > months.Length
            && all.Count >= FewestYears * each.Count;
        return recur
            && each.Sum(moments => moments.Squares) / (all.Count - each.Count) < all.Deviation * all.Deviation / 2;
    }
}
