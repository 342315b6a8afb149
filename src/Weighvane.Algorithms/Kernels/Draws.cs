namespace Weighvane.Algorithms.Kernels;

/// <summary>The seeded stream behind every resampling: SplitMix64 (Steele, Lea and Flood 2014).</summary>
public sealed class Draws(long seed)
{
    private ulong state = (ulong)seed;

    /// <summary>A whole number below <paramref name="bound"/>: (next · bound) >> 64.</summary>
    public int Below(int bound) => (int)Math.BigMul(Next(), (ulong)bound, out _);

    /// <summary>A number strictly between 0 and 1.</summary>
    public double Uniform() => ((Next() >> 12) + 0.5) / (1UL << 52);

    /// <summary>A standard normal number, by the Box-Muller transform.</summary>
    public double Normal() => Math.Sqrt(-2 * Math.Log(Uniform())) * double.CosPi(2 * Uniform());

    private ulong Next()
    {
        ulong z = state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
