using System.Numerics;
using System.Runtime.CompilerServices;

namespace Weighvane.Algorithms.Regression;

/// <summary>Says which <see cref="WaveSums"/> a model's Hessian needs, and puts it together from them.</summary>
internal sealed class HessianPlan
{
    /// <summary>[row]: the entries up to the diagonal.</summary>
    private readonly Entry[][] entries;

    /// <param name="curvatures">The second derivatives that it sums. The Hessian's other entries are 0.</param>
    public HessianPlan(SeasonalModel model, IReadOnlyList<Curvature> curvatures)
    {
        var features = model.Features;
        bool IsOfScale(int index) => index >= model.Location.Length;
        Part[] OfHessian(int row, int column)
        {
            var curvature = (IsOfScale(row), IsOfScale(column)) switch
            {
                (false, _) => Curvature.Location,
                (true, false) => Curvature.Cross,
                (true, true) => Curvature.Scale,
            };
            var weight = new Weight(curvature, TwinRow.Product(features[row].Predictor, features[column].Predictor));
            var waves = curvatures.Contains(curvature) ? features[row].Wave.Times(features[column].Wave) : [];
            return Array.ConvertAll(waves, wave => new Part(weight, wave.Wave, wave.Factor));
        }

        var indices = Enumerable.Range(0, features.Length);
        Part[][][] parts =
        [
            .. indices.Select(row => indices.Take(row + 1).Select(column => OfHessian(row, column)).ToArray()),
        ];
        Sums = new WaveSums(from row in parts from entry in row from part in entry select (part.Weight, part.Wave));
        entries = Array.ConvertAll(parts, row => Array.ConvertAll(row, EntryOf));
    }

    public WaveSums Sums { get; }

    /// <summary>Writes some columns of one row of the Hessian, up to the diagonal at most.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(ReadOnlySpan<Vector<float>> sums, int row, int firstColumn, Span<Vector<double>> into)
    {
        var own = entries[row].AsSpan(firstColumn, into.Length);
        for (int column = 0; column < own.Length; column++)
        {
            ref readonly var entry = ref own[column];
            var twins = sums[entry.First] * entry.FirstFactor + sums[entry.Second] * entry.SecondFactor;
            into[column] = Vector.WidenLower(twins) + Vector.WidenUpper(twins);
        }
    }

    private Entry EntryOf(Part[] parts)
    {
        (int Position, float Factor) At(int index) =>
            index < parts.Length
                ? (Sums.PositionOf(parts[index].Weight, parts[index].Wave), (float)parts[index].Factor)
                : (0, 0);
        var (first, firstFactor) = At(0);
        var (second, secondFactor) = At(1);
        return new Entry(first, second, firstFactor, secondFactor);
    }

    private readonly record struct Part(Weight Weight, Wave Wave, double Factor);

    /// <summary>Two of the sums, by their positions, and their factors.</summary>
    private readonly record struct Entry(int First, int Second, float FirstFactor, float SecondFactor);
}
