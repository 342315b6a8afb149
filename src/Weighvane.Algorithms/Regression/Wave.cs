namespace Weighvane.Algorithms.Regression;

/// <summary>cos kω or sin kω, where k is the order. The cosine of order 0 is the constant.</summary>
internal readonly record struct Wave(int Order, bool IsSine)
{
    public static Wave Constant => new(0, IsSine: false);

    /// <summary>Those that a regression uses, in the order of <see cref="Harmonics"/>.</summary>
    public static IReadOnlyList<Wave> Seasonal { get; } = [new(1, false), new(1, true), new(2, false), new(2, true)];

    /// <summary>Its place after the constant, in the order of <see cref="Harmonics"/>.</summary>
    public int Position => Order == 0 ? 0 : 2 * Order - (IsSine ? 0 : 1);

    /// <summary>Their product, as a sum of the waves at the sum and at the difference of their orders.</summary>
    public (Wave Wave, double Factor)[] Times(Wave other)
    {
        bool isSine = IsSine != other.IsSine;
        double ofSum = IsSine && other.IsSine ? -0.5 : 0.5;

        // A sine is odd, so the sign of the difference matters, and it is 0 at equal orders.
        int sineLessCosine = IsSine ? Order - other.Order : other.Order - Order;
        double ofDifference = isSine ? 0.5 * Math.Sign(sineLessCosine) : 0.5;
        return
        [
            (new Wave(Order + other.Order, isSine), ofSum),
            (new Wave(Math.Abs(Order - other.Order), isSine), ofDifference),
        ];
    }
}
