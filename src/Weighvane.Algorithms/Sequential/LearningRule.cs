namespace Weighvane.Algorithms.Sequential;

/// <summary>How weights are learnt. Below, p is the forecast, x an expert, ℓ the loss, g its slope at p, r = g·(p − x), π the prior and d = 1 − forget.</summary>
public enum LearningRule
{
    /// <summary>Exponentially weighted average: R ← dR + ℓ(p) − ℓ(x); weights ∝ π·exp(ηR).</summary>
    Ewa,

    /// <summary>Exponentiated gradient (Kivinen and Warmuth 1997): R ← dR + r; weights ∝ π·exp(ηR).</summary>
    Ega,

    /// <summary>Bernstein online aggregation (Wintenberger 2017), with a rate of its own for each expert.</summary>
    Boa,

    /// <summary>Polynomial weights with a rate for each expert (Gaillard et al. 2014).</summary>
    MlPoly,

    /// <summary>Fixed share (Herbster and Warmuth 1998) at one switching rate, or Learn-α (Monteleoni and Jaakkola 2003) over several.</summary>
    Switching,

    /// <summary>Online ridge regression towards the prior. Its weights can be negative.</summary>
    Ridge,

    /// <summary>Least squares on anomalies, fitted once on the learning period. Its weights can be negative.</summary>
    Regression,

    /// <summary>The plain mean of the experts.</summary>
    Equal,
}
