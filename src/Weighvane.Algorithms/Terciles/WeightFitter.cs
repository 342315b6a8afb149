using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Terciles.ConsolidationResult;

namespace Weighvane.Algorithms.Terciles;

/// <summary>The skill and ridge weights of one block's cells in one fold: for each category, a fit without each of the four parts and a fit on them all.</summary>
/// <remarks>Where no model is left the weights are all 0, which a <see cref="FoldAnomalies.Forecast"/> takes as equal.</remarks>
internal sealed class WeightFitter
{
    /// <summary>The number of the fit on all the training years. Fit p leaves out part p.</summary>
    public const int Whole = Fold.Parts;

    private const int Fits = Fold.Parts + 1;

    private readonly int models,
        length;
    private readonly double minSkill;

    /// <summary>[category, fit, entry].</summary>
    private readonly Vector<double>[] systems;

    /// <summary>By problem, which is [category, fit, lane]: the models still in it.</summary>
    private readonly int[] kept;

    /// <summary>[category, fit, model].</summary>
    private readonly Vector<double>[] skill,
        ridge;

    /// <summary>By model, a mask of the lanes in which the fit being screened keeps it.</summary>
    private readonly Vector<double>[] skilful;

    /// <summary>Problems wait by their number of models, so that those which share a vector are of one size.</summary>
    private readonly List<int>[] waiting;
    private readonly RidgeLadder?[] ladders;

    public WeightFitter(int models, double minSkill)
    {
        // A sum that should be 0 comes out either side of it.
        (this.models, this.minSkill, length) = (models, Math.Max(minSkill, 1e-12), FoldAnomalies.SystemLength(models));
        (systems, kept) = (new Vector<double>[Categories * Fits * length], new int[Categories * Fits * Width * models]);
        (skill, ridge) = (
            new Vector<double>[Categories * Fits * models],
            new Vector<double>[Categories * Fits * models]
        );
        skilful = new Vector<double>[models];
        waiting = [.. Enumerable.Range(0, models + 1).Select(_ => new List<int>())];
        ladders = new RidgeLadder?[models + 1];
    }

    private static int Width => Vector<double>.Count;

    public ReadOnlySpan<Vector<double>> Skill(int category, int fit) =>
        skill.AsSpan((category * Fits + fit) * models, models);

    public ReadOnlySpan<Vector<double>> Ridge(int category, int fit) =>
        ridge.AsSpan((category * Fits + fit) * models, models);

    /// <summary>Takes one cell's pooled sums, [category, entry, part].</summary>
    [MethodImpl(Lanes.OwnCode)]
    public void Add(int lane, ReadOnlySpan<double> pooled)
    {
        var byEntry = MemoryMarshal.Cast<double, (double, double, double, double)>(pooled);
        int stride = Width * length;
        for (int category = 0; category < Categories; category++)
        {
            var parts = byEntry.Slice(category * length, length);
            var fits = MemoryMarshal.Cast<Vector<double>, double>(systems.AsSpan(category * Fits * length))[lane..];
            for (int entry = 0; entry < parts.Length; entry++)
            {
                var (a, b, c, d) = parts[entry];
                int at = entry * Width;
                fits[at] = b + (c + d);
                fits[at + stride] = a + (c + d);
                fits[at + 2 * stride] = a + b + d;
                fits[at + 3 * stride] = a + b + c;
                fits[at + Whole * stride] = a + b + (c + d);
            }
        }
    }

    /// <summary>Finds the weights of the cells added. A problem that loses a model waits again among the smaller ones.</summary>
    /// <param name="lanes">How many of the block's lanes were added.</param>
    public void Solve(CellBlock block, int lanes)
    {
        Array.Clear(ridge);
        for (int fit = 0; fit < Categories * Fits; fit++)
        {
            Screen(fit, block, lanes);
        }

        for (int size = models; size > 0; size--)
        {
            var problems = CollectionsMarshal.AsSpan(waiting[size]);
            for (int first = 0; first < problems.Length; first += Width)
            {
                var ladder = ladders[size] ??= new RidgeLadder(size);
                int count = Math.Min(Width, problems.Length - first);
                Load(problems.Slice(first, count), ladder);
                ladder.Solve();
                Settle(problems.Slice(first, count), ladder);
            }
            waiting[size].Clear();
        }
    }

    /// <summary>Where a problem begins in a flattened [category, fit, item]. Its item i is i times the vector's width further on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FirstOf(int problem, int items) => problem / Width * items * Width + problem % Width;

    /// <summary>Drops the models without skill, and weights the rest by bᵢ/Aᵢᵢ.</summary>
    /// <param name="fit">Counted through all categories.</param>
    [MethodImpl(Lanes.OwnCode)]
    private void Screen(int fit, CellBlock block, int lanes)
    {
        var system = systems.AsSpan(fit * length, length);
        var b = system[^models..];
        var weights = skill.AsSpan(fit * models, models);
        var masks = skilful.AsSpan();
        var total = Vector<double>.Zero;
        for (int model = 0; model < b.Length; model++)
        {
            masks[model] = Lanes.IsAtMost(Vector.Create(minSkill), b[model]) & Lanes.IsPositive(block[model].TakesPart);
            weights[model] = masks[model] & (b[model] / system[model * (model + 3) / 2]);
            total += weights[model];
        }

        for (int model = 0; model < weights.Length; model++)
        {
            weights[model] = masks[model] & (weights[model] / total);
        }

        var flags = MemoryMarshal.Cast<Vector<double>, long>(masks);
        for (int lane = 0; lane < lanes; lane++)
        {
            int problem = fit * Width + lane;
            var left = kept.AsSpan(problem * models, models);
            int size = 0;
            for (int model = 0; model < left.Length; model++)
            {
                left[size] = model;
                size += (int)flags[model * Width + lane] & 1;
            }

            Wait(problem, size);
        }
    }

    /// <summary>Puts a problem in each lane. Spare lanes repeat the last.</summary>
    [MethodImpl(Lanes.OwnCode)]
    private void Load(ReadOnlySpan<int> problems, RidgeLadder ladder)
    {
        var all = MemoryMarshal.Cast<Vector<double>, double>(systems.AsSpan());
        var matrix = MemoryMarshal.Cast<Vector<double>, double>(ladder.Matrix);
        var values = MemoryMarshal.Cast<Vector<double>, double>(ladder.Values);
        int size = ladder.Values.Length;
        int toRight = (length - models) * Width;
        for (int lane = 0; lane < Width; lane++)
        {
            int problem = problems[Math.Min(lane, problems.Length - 1)];
            int first = FirstOf(problem, length);
            var left = kept.AsSpan(problem * models, size);
            for (int i = 0; i < left.Length; i++)
            {
                int row = first + (left[i] * (left[i] + 1) >> 1) * Width;
                int at = i * size * Width + lane;
                for (int j = 0; j <= i; j++)
                {
                    matrix[at + j * Width] = all[row + left[j] * Width];
                }

                values[i * Width + lane] = all[first + toRight + left[i] * Width];
            }
        }
    }

    [MethodImpl(Lanes.OwnCode)]
    private void Settle(ReadOnlySpan<int> problems, RidgeLadder ladder)
    {
        var weights = MemoryMarshal.Cast<Vector<double>, double>(ridge.AsSpan());
        var solved = MemoryMarshal.Cast<Vector<double>, double>(ladder.Values);
        int before = ladder.Values.Length;
        for (int lane = 0; lane < problems.Length; lane++)
        {
            int first = FirstOf(problems[lane], models);
            var left = kept.AsSpan(problems[lane] * models, before);
            int size = 0;
            for (int i = 0; i < left.Length; i++)
            {
                double weight = solved[i * Width + lane];
                weights[first + left[i] * Width] = double.MaxNative(weight, 0);
                left[size] = left[i];
                size += weight < 0 ? 0 : 1;
            }

            Wait(problems[lane], size < before ? size : 0);
        }
    }

    private void Wait(int problem, int size)
    {
        if (size > 0)
        {
            waiting[size].Add(problem);
        }
    }
}
