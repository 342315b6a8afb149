using System.Numerics;
using System.Runtime.InteropServices;
using static Weighvane.Algorithms.Terciles.ConsolidationResult;

namespace Weighvane.Algorithms.Terciles;

/// <summary>The skill and ridge weights of one block's cells in one fold: for each category, a fit without each of the four parts and a fit on them all.</summary>
/// <remarks>Where no model is left the weights are all 0, which a <see cref="CellBlock.Forecast"/> takes as equal.</remarks>
internal sealed class WeightFitter
{
    /// <summary>The number of the fit on all the training years. Fit p leaves out part p.</summary>
    public const int Whole = Fold.Parts;

    private const int Fits = Fold.Parts + 1;

    private readonly int models,
        length;
    private readonly double minSkill;

    /// <summary>By problem, which is [category, fit, lane]: its system, and the models still in it.</summary>
    private readonly double[] systems;
    private readonly int[] kept;

    /// <summary>[category, fit, model].</summary>
    private readonly Vector<double>[] skill,
        ridge;

    /// <summary>Problems wait by their number of models, so that those which share a vector are of one size.</summary>
    private readonly List<int>[] waiting;
    private readonly RidgeLadder[] ladders;

    public WeightFitter(int models, double minSkill)
    {
        // A sum that should be 0 comes out either side of it.
        (this.models, this.minSkill, length) = (models, Math.Max(minSkill, 1e-12), CellBlock.SystemLength(models));
        (systems, kept) = (new double[Categories * Fits * Width * length], new int[Categories * Fits * Width * models]);
        (skill, ridge) = (
            new Vector<double>[Categories * Fits * models],
            new Vector<double>[Categories * Fits * models]
        );
        waiting = [.. Enumerable.Range(0, models + 1).Select(_ => new List<int>())];
        ladders = [.. Enumerable.Range(0, models + 1).Select(size => new RidgeLadder(size))];
    }

    private static int Width => Vector<double>.Count;

    public ReadOnlySpan<Vector<double>> Skill(int category, int fit) =>
        skill.AsSpan((category * Fits + fit) * models, models);

    public ReadOnlySpan<Vector<double>> Ridge(int category, int fit) =>
        ridge.AsSpan((category * Fits + fit) * models, models);

    public void Clear()
    {
        Array.Clear(skill);
        Array.Clear(ridge);
    }

    /// <summary>Takes one cell's pooled sums, [category, entry, part], and gives it its skill weights.</summary>
    public void Add(CellBlock block, int lane, ReadOnlySpan<double> pooled)
    {
        for (int category = 0; category < Categories; category++)
        {
            int first = category * Fits * Width + lane;
            Split(
                MemoryMarshal.Cast<double, (double, double, double, double)>(pooled).Slice(category * length, length),
                first
            );
            for (int fit = 0; fit < Fits; fit++)
            {
                Screen(first + fit * Width, block, lane);
            }
        }
    }

    /// <summary>Finds the ridge weights of the cells added. A problem that loses a model waits again among the smaller ones.</summary>
    public void Solve()
    {
        for (int size = models; size > 0; size--)
        {
            var problems = CollectionsMarshal.AsSpan(waiting[size]);
            for (int first = 0; first < problems.Length; first += Width)
            {
                int count = Math.Min(Width, problems.Length - first);
                for (int lane = 0; lane < Width; lane++)
                {
                    Load(problems[first + Math.Min(lane, count - 1)], ladders[size], lane);
                }
                ladders[size].Solve();
                for (int lane = 0; lane < count; lane++)
                {
                    Settle(problems[first + lane], ladders[size], lane);
                }
            }
            waiting[size].Clear();
        }
    }

    private Span<double> System(int problem) => systems.AsSpan(problem * length, length);

    /// <summary>A problem's weights: model i's is at i times the vector's width.</summary>
    private Span<double> WeightsOf(Vector<double>[] weights, int problem) =>
        MemoryMarshal.Cast<Vector<double>, double>(weights.AsSpan(problem / Width * models, models))[
            (problem % Width)..
        ];

    private void Split(ReadOnlySpan<(double, double, double, double)> parts, int first)
    {
        var fits = systems.AsSpan(first * length);
        for (int entry = 0, stride = Width * length; entry < parts.Length; entry++)
        {
            var (a, b, c, d) = parts[entry];
            fits[entry] = b + (c + d);
            fits[entry + stride] = a + (c + d);
            fits[entry + 2 * stride] = a + b + d;
            fits[entry + 3 * stride] = a + b + c;
            fits[entry + Whole * stride] = a + b + (c + d);
        }
    }

    /// <summary>Drops the models without skill, and weights the rest by bᵢ/Aᵢᵢ.</summary>
    private void Screen(int problem, CellBlock block, int lane)
    {
        Span<double> system = System(problem),
            b = system[^models..],
            weights = WeightsOf(skill, problem);
        var left = kept.AsSpan(problem * models, models);
        int size = 0;
        for (int model = 0; model < b.Length; model++)
        {
            left[size] = model;
            size += b[model] >= minSkill & block.TakesPart(model, lane) ? 1 : 0;
        }
        double total = 0;
        foreach (int model in left[..size])
        {
            total += weights[model * Width] = b[model] / system[model * (model + 3) / 2];
        }
        foreach (int model in left[..size])
        {
            weights[model * Width] /= total;
        }
        Wait(problem, size);
    }

    private void Load(int problem, RidgeLadder ladder, int lane)
    {
        ReadOnlySpan<double> system = System(problem),
            b = system[^models..];
        ReadOnlySpan<int> left = kept.AsSpan(problem * models, ladder.Values.Length);
        Span<double> matrix = MemoryMarshal.Cast<Vector<double>, double>(ladder.Matrix)[lane..],
            values = MemoryMarshal.Cast<Vector<double>, double>(ladder.Values)[lane..];
        for (int i = 0; i < left.Length; i++)
        {
            var row = system[(left[i] * (left[i] + 1) >> 1)..];
            for (int j = 0; j <= i; j++)
            {
                matrix[(i * left.Length + j) * Width] = matrix[(j * left.Length + i) * Width] = row[left[j]];
            }
            values[i * Width] = b[left[i]];
        }
    }

    private void Settle(int problem, RidgeLadder ladder, int lane)
    {
        var left = kept.AsSpan(problem * models, ladder.Values.Length);
        Span<double> weights = WeightsOf(ridge, problem),
            solved = MemoryMarshal.Cast<Vector<double>, double>(ladder.Values)[lane..];
        int size = 0;
        for (int i = 0; i < left.Length; i++)
        {
            double weight = solved[i * Width];
            weights[left[i] * Width] = double.MaxNative(weight, 0);
            left[size] = left[i];
            size += weight < 0 ? 0 : 1;
        }
        Wait(problem, size < left.Length ? size : 0);
    }

    private void Wait(int problem, int size)
    {
        if (size > 0)
        {
            waiting[size].Add(problem);
        }
    }
}
