using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Recalibration;

/// <summary>One draw of the toy model of Pasternack et al. (2018, section 4.1 and Table A1): decadal hindcasts with drift, conditional bias and the wrong spread.</summary>
/// <remarks>
/// The paper does not give the variance of the ensemble mean's error; it is 0.01(1 − η²) here. The members are centred on their mean,
/// since their noise would otherwise swamp the signal at long leads.
/// </remarks>
internal sealed class ToyModel
{
    private static readonly double[] Alpha = [-0.61, 0.0025, 0.29, -0.00046, -0.11, 0.0011, 0.021, -0.00029];
    private static readonly double[] Beta = [0.13, 0.006, 0.23, -0.0027, -0.12, 0.00097, 0.025, -0.000197];
    private static readonly double[] Omega = [0.3, 0, 0.1, 0.0014, 0.01, 0.0001, 0, 0];

    private readonly double[] signal,
        observed,
        members = new double[Leads * Starts * Members];

    /// <param name="eta">η, from 0 to 1: the standard deviation of the predictable signal in observations of variance 1.</param>
    public ToyModel(double eta, long seed)
        : this(eta, new Draws(seed).Normal) { }

    /// <param name="normal">Gives independent standard normal numbers. Streams that are correlated with each other make neighbouring cells.</param>
    public ToyModel(double eta, Func<double> normal)
    {
        if (eta is not (>= 0 and <= 1))
        {
            throw new ArgumentOutOfRangeException(nameof(eta), eta, "η must be from 0 to 1.");
        }
        double noise = Math.Sqrt(1 - eta * eta);
        signal = [.. Enumerable.Range(0, Years).Select(_ => eta * normal())];
        observed = Array.ConvertAll(signal, predictable => predictable + noise * normal());
        for (int row = 0; row < Leads * Starts; row++)
        {
            var (lead, start) = Math.DivRem(row, Starts);
            double At(double[] k) =>
                Enumerable
                    .Range(0, 4)
                    .Sum(power => (k[2 * power] + k[2 * power + 1] * start) * Math.Pow(lead + 1, power));
            double mean = (signal[start + lead] + 0.1 * noise * normal() - At(Alpha)) / At(Beta),
                spread = At(Omega) * Math.Sqrt(0.99) * noise;
            double[] deviations = [.. Enumerable.Range(0, Members).Select(_ => normal())];
            double centre = deviations.Average();
            Array
                .ConvertAll(deviations, deviation => mean + spread * (deviation - centre))
                .CopyTo(members, row * Members);
        }
    }

    public static int Starts => 50;

    public static int Leads => 10;

    public static int Members => 15;

    /// <summary>The years observed. Counting all from 0, a start and lead verify in year start + lead.</summary>
    public static int Years => Starts + Leads - 1;

    /// <summary>The mean of the perfect forecast, whose variance is 1 − η².</summary>
    public double Signal(int year) => signal[year];

    public double Observed(int year) => observed[year];

    /// <param name="lead">From 0, which is the paper's lead year 1.</param>
    public double Member(int start, int lead, int member) => members[(lead * Starts + start) * Members + member];
}
