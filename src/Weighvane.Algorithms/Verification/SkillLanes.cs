using System.Numerics;
using System.Runtime.CompilerServices;

namespace Weighvane.Algorithms.Verification;

/// <summary>A <see cref="Skill"/> in each lane.</summary>
internal readonly record struct SkillLanes(
    Vector<double> Correlation,
    Vector<double> ConditionalBias,
    Vector<double> Msss
)
{
    private const double Perfect = 1e-12;

    /// <summary>A <see cref="SkillGain"/> in each lane. No share can be taken of a perfect reference's error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Vector<double> Msss, Vector<double> Correlation, Vector<double> ConditionalBias) Over(
        in SkillLanes reference
    )
    {
        var error = Vector<double>.One - reference.Msss;
        return (
            Vector.ConditionalSelect(
                Vector.GreaterThan(error, Vector.Create(Perfect)),
                (Msss - reference.Msss) / error,
                Vector.Create(double.NaN)
            ),
            Correlation - reference.Correlation,
            Vector.Abs(reference.ConditionalBias) - Vector.Abs(ConditionalBias)
        );
    }
}
