namespace Weighvane.Data.Arrays;

/// <summary>
/// The large arrays that finished steps of jobs leave for the next ones, which mostly need the same lengths. The runtime
/// would give their memory back to the system, and fresh pages cost more than filling them does.
/// </summary>
public sealed class SpareArrays
{
    /// <summary>The runtime uses the memory of shorter arrays again by itself.</summary>
    private const int MinLength = 128 << 10;

    /// <summary>What one step may borrow. It keeps all of that until it ends, however soon it is done with it.</summary>
    private const long MaxValuesOnLoan = 24 << 20;

    private static readonly WeakReference<SpareArrays?> InUse = new(null);

    private readonly List<double[]> spare = [];

    /// <summary>One for all jobs, so that it holds no more than their steps once had together. It is freed when no job holds it.</summary>
    public static SpareArrays Shared
    {
        get
        {
            lock (InUse)
            {
                var shared = InUse.TryGetTarget(out var held) ? held : new SpareArrays();
                InUse.SetTarget(shared);
                return shared;
            }
        }
    }

    /// <summary>Begins one step's loans.</summary>
    public Loans Open() => new(this);

    private double[] Take(int length)
    {
        lock (spare)
        {
            int index = spare.FindIndex(array => array.Length == length);
            if (index >= 0)
            {
                double[] found = spare[index];
                spare.RemoveAt(index);
                return found;
            }

            // The oldest make way for as much as is added, so that lengths which are no longer wanted do not pile up.
            for (long freed = 0; freed < length && spare.Count > 0; spare.RemoveAt(0))
            {
                freed += spare[0].Length;
            }
        }

        return GC.AllocateUninitializedArray<double>(length);
    }

    /// <summary>The arrays of one step. Once it is disposed, nothing may read or write any of them.</summary>
    public sealed class Loans(SpareArrays owner) : IDisposable
    {
        private readonly List<double[]> lent = [];
        private long values;

        /// <summary>An array of any values.</summary>
        public double[] Borrow(int length)
        {
            lock (lent)
            {
                if (length < MinLength || values + length > MaxValuesOnLoan)
                {
                    return GC.AllocateUninitializedArray<double>(length);
                }

                values += length;
                lent.Add(owner.Take(length));
                return lent[^1];
            }
        }

        public void Dispose()
        {
            lock (owner.spare)
            {
                owner.spare.AddRange(lent);
            }

            lent.Clear();
        }
    }
}
