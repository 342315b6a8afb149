using System.Numerics;

namespace Weighvane.Algorithms.Regression;

/// <summary>What a regression knows of each start, with a cell in each lane. A missing value is NaN.</summary>
/// <param name="Mean">Of the members, as is <paramref name="Spread"/>.</param>
/// <param name="Guess">A point forecast from elsewhere, or the mean again.</param>
internal sealed record RegressionCases(
    Vector<double>[] Mean,
    Vector<double>[] Spread,
    Vector<double>[] Guess,
    Vector<double>[] Observed,
    Harmonics[] Seasons
);
