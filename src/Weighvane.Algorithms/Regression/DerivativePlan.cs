using System.Numerics;
using System.Runtime.CompilerServices;

namespace Weighvane.Algorithms.Regression;

/// <summary>Says which <see cref="WaveSums"/> a model's gradient and Hessian need, and puts those together from them.</summary>
internal sealed class DerivativePlan
{
    /// <summary>[row], where the last row is the gradient: the entries up to the diagonal.</summary>
    private readonly Entry[][] entries;

    /// <param name="curvatures">The second derivatives that it sums. The Hessian's other entries are 0.</param>
    public DerivativePlan(SeasonalModel model, IReadOnlyList<Derivative> curvatures)
    {
        var features = model.Features;
        bool IsOfScale(int index) => index >= model.Location.Length;
        Part[] OfGradient(int index)
        {
            var derivative = IsOfScale(index) ? Derivative.ByScale : Derivative.ByLocation;
            return [new Part(new Weight(derivative, features[index].Predictor), features[index].Wave, 1)];
        }

        Part[] OfHessian(int row, int column)
        {
            var curvature = (IsOfScale(row), IsOfScale(column)) switch
            {
                (false, _) => Derivative.LocationCurvature,
                (true, false) => Derivative.CrossCurvature,
                (true, true) => Derivative.ScaleCurvature,
            };
            var weight = new Weight(curvature, DesignRow.Product(features[row].Predictor, features[column].Predictor));
            var waves = curvatures.Contains(curvature) ? features[row].Wave.Times(features[column].Wave) : [];
            return Array.ConvertAll(waves, wave => new Part(weight, wave.Wave, wave.Factor));
        }

        var indices = Enumerable.Range(0, features.Length);
        Part[][][] parts =
        [
            .. indices.Select(row => indices.Take(row + 1).Select(column => OfHessian(row, column)).ToArray()),
            [.. indices.Select(OfGradient)],
        ];
        Sums = new WaveSums(from row in parts from entry in row from part in entry select (part.Weight, part.Wave));
        entries = Array.ConvertAll(parts, row => Array.ConvertAll(row, EntryOf));
    }

    public WaveSums Sums { get; }

    /// <summary>Writes some columns of the gradient.</summary>
    public void Gradient(ReadOnlySpan<Vector<double>> sums, int firstColumn, Span<Vector<double>> into) =>
        Hessian(sums, entries.Length - 1, firstColumn, into);

    /// <summary>Writes some columns of one row of the Hessian, up to the diagonal at most.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Hessian(ReadOnlySpan<Vector<double>> sums, int row, int firstColumn, Span<Vector<double>> into)
    {
        var own = entries[row].AsSpan(firstColumn, into.Length);
        for (int column = 0; column < own.Length; column++)
        {
            ref readonly var entry = ref own[column];
            into[column] = sums[entry.First] * entry.FirstFactor + sums[entry.Second] * entry.SecondFactor;
        }
    }

    private Entry EntryOf(Part[] parts)
    {
        (int Position, double Factor) At(int index) =>
            index < parts.Length
                ? (Sums.PositionOf(parts[index].Weight, parts[index].Wave), parts[index].Factor)
                : (0, 0);
        var (first, firstFactor) = At(0);
        var (second, secondFactor) = At(1);
        return new Entry(first, second, firstFactor, secondFactor);
    }

    private readonly record struct Part(Weight Weight, Wave Wave, double Factor);

    /// <summary>Two of the sums, by their positions, and their factors.</summary>
    private readonly record struct Entry(int First, int Second, double FirstFactor, double SecondFactor);
}
