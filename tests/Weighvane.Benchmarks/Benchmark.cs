namespace Weighvane.Benchmarks;

/// <summary>A measurement that prints its figures. Every subclass in this project is found and offered by name.</summary>
internal abstract class Benchmark
{
    public abstract string Name { get; }

    /// <summary>Whether it runs when no name is given; those that take minutes do not.</summary>
    public virtual bool RunsByDefault => true;

    /// <returns>Whether the goal was met.</returns>
    public abstract Task<bool> RunAsync();
}
