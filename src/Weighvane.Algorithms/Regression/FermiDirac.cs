namespace Weighvane.Algorithms.Regression;

/// <summary>The complete Fermi-Dirac integrals, −Liₖ(−eˣ). The first is ln(1 + eˣ), and each is the integral of the one before.</summary>
internal static class FermiDirac
{
    private const int Terms = 20;
    private const double ZetaOfTwo = Math.PI * Math.PI / 6;
    private const double TwiceEtaOfFour = 7 * ZetaOfTwo * ZetaOfTwo / 10;

    /// <summary>[order − 1][power]: the alternating series in eˣ, accelerated as by Cohen, Rodriguez Villegas and Zagier (2000).</summary>
    private static readonly double[][] Series = [.. Enumerable.Range(1, 4).Select(Accelerated)];

    /// <param name="order">From 1 to 4.</param>
    public static double Of(int order, double x)
    {
        double decay = Math.Exp(-Math.Abs(x));
        double[] series = Series[order - 1];
        double mirrored = 0;
        for (int power = Terms - 1; power >= 0; power--)
        {
            mirrored = (mirrored + series[power]) * decay;
        }

        if (x <= 0)
        {
            return mirrored;
        }

        double square = x * x;
        return order switch
        {
            1 => x + mirrored,
            2 => ZetaOfTwo + square / 2 - mirrored,
            3 => x * (ZetaOfTwo + square / 6) + mirrored,
            _ => TwiceEtaOfFour + square * (ZetaOfTwo / 2 + square / 24) - mirrored,
        };
    }

    private static double[] Accelerated(int order)
    {
        double total = Math.Cosh(Terms * Math.Acosh(3));
        double change = -1;
        double weight = -total;
        double[] series = new double[Terms];
        for (int k = 0; k < Terms; k++)
        {
            weight = change - weight;
            series[k] = weight / total / Math.Pow(k + 1, order);
            change *= (k + Terms) * (k - Terms) / ((k + 0.5) * (k + 1));
        }

        return series;
    }
}
