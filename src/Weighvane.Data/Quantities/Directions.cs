namespace Weighvane.Data.Quantities;

/// <summary>Arithmetic on directions, which goes the short way round.</summary>
/// <param name="Turn">The size of a full turn, such as 360.</param>
public readonly record struct Directions(double Turn)
{
    /// <summary>Directions that cancel to less than this have no mean.</summary>
    private const double Cancelled = 1e-12;

    /// <summary>A difference, from half a turn back to half a turn on.</summary>
    public double Shortest(double difference) => difference - Turn * Math.Round(difference / Turn);

    /// <summary>From 0 up to a full turn.</summary>
    public double Wrapped(double direction)
    {
        double wrapped = direction - Turn * Math.Floor(direction / Turn);
        return wrapped == Turn ? 0 : wrapped;
    }

    /// <summary>The same direction, within half a turn of another; itself if that is missing.</summary>
    public double Near(double direction, double other) =>
        double.IsNaN(other) ? direction : direction - Turn * Math.Round((direction - other) / Turn);

    public double Sine(double direction) => double.SinPi(2 * direction / Turn);

    public double Cosine(double direction) => double.CosPi(2 * direction / Turn);

    /// <summary>The direction of a sum of unit vectors; NaN where they cancel.</summary>
    public double Of(double sine, double cosine) =>
        double.Hypot(sine, cosine) < Cancelled ? double.NaN : Wrapped(double.Atan2Pi(sine, cosine) * Turn / 2);

    /// <summary>The direction of the sum of those that are not missing.</summary>
    public double Mean(ReadOnlySpan<double> directions)
    {
        double sine = 0;
        double cosine = 0;
        foreach (double direction in directions)
        {
            if (!double.IsNaN(direction))
            {
                sine += Sine(direction);
                cosine += Cosine(direction);
            }
        }

        return Of(sine, cosine);
    }

    /// <summary>Moves each by whole turns to lie around their mean, so that plain sums and differences go the short way.</summary>
    public void Gather(Span<double> directions)
    {
        double mean = Mean(directions);
        foreach (ref double direction in directions)
        {
            direction = Near(direction, mean);
        }
    }
}
