using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;

namespace Weighvane.Algorithms.Verification;

/// <summary>The running sums behind the skill scores, for one independent series in each lane. Values should lie about 0, so that the sums keep their precision.</summary>
internal struct PairSums
{
    private const double Rounding = 1e-12;

    private Vector<double> count,
        sumH,
        sumO,
        sumHH,
        sumOO,
        sumHO;

    /// <summary>One vector of the sums over a complete resample.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PairSums(int pairs, in RowSums sums, int vector) =>
        (count, sumH, sumO, sumHH, sumOO, sumHO) = (
            Vector.Create((double)pairs),
            sums.H[vector],
            sums.O[vector],
            sums.HH[vector],
            sums.OO[vector],
            sums.HO[vector]
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Vector<double> forecast, Vector<double> observed) => Add(forecast, observed, Vector<double>.One);

    /// <summary>Adds the pair in the lanes where <paramref name="witness"/> is not NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddWhere(Vector<double> witness, Vector<double> forecast, Vector<double> observed)
    {
        var present = ~Vector.IsNaN(witness);
        Add(forecast & present, observed & present, Vector<double>.One & present);
    }

    /// <summary>NaN where there are too few pairs, or either side is constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly SkillLanes Scores()
    {
        Vector<double> spreadH = count * sumHH - sumH * sumH,
            spreadO = count * sumOO - sumO * sumO,
            joint = count * sumHO - sumH * sumO;
        var floor = count * Rounding;
        var defined =
            Vector.GreaterThan(spreadH, floor * sumHH)
            & Vector.GreaterThan(spreadO, floor * sumOO)
            & Vector.GreaterThanOrEqual(count, Vector.Create((double)Skill.FewestPairs));
        var ratio = Vector.SquareRoot(spreadH / spreadO);
        var r = Vector.ClampNative(joint / (ratio * spreadO), -Vector<double>.One, Vector<double>.One);
        r = Vector.ConditionalSelect(defined, r, Vector.Create(double.NaN));
        var bias = r - ratio;
        return new SkillLanes(r, bias, r * r - bias * bias);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(Vector<double> h, Vector<double> o, Vector<double> one)
    {
        count += one;
        sumO += o;
        sumOO = Lanes.Fma(o, o, sumOO);
        sumH += h;
        sumHH = Lanes.Fma(h, h, sumHH);
        sumHO = Lanes.Fma(h, o, sumHO);
    }
}
