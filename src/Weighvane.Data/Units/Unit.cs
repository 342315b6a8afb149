namespace Weighvane.Data.Units;

/// <summary>The powers of kilograms, metres, seconds, kelvins and degrees of arc.</summary>
public readonly record struct Dimension(int Mass = 0, int Length = 0, int Time = 0, int Temperature = 0, int Angle = 0)
{
    public Dimension Times(Dimension other, int power) =>
        new(
            Mass + power * other.Mass,
            Length + power * other.Length,
            Time + power * other.Time,
            Temperature + power * other.Temperature,
            Angle + power * other.Angle
        );
}

/// <summary>A unit of measure that we know: SI value = <see cref="Scale"/> · value + <see cref="Offset"/>.</summary>
/// <param name="Powers">A mass of water on an area counts as its depth.</param>
/// <param name="PerMonth">Whether it is a rate by the month, whose scale holds for a month of mean length.</param>
public readonly record struct Unit(Dimension Powers, double Scale, double Offset = 0, bool PerMonth = false)
{
    public const double SecondsPerMonth = 365.2425 * 86_400 / 12;

    public bool IsTemperature => Powers == new Dimension(Temperature: 1);

    public bool IsLength => Powers == new Dimension(Length: 1);

    /// <summary>A wind's, or a rate of rain.</summary>
    public bool IsSpeed => Powers == new Dimension(Length: 1, Time: -1);

    /// <summary>In all, or on an area.</summary>
    public bool IsEnergy => Powers is { Mass: 1, Length: 2 or 0, Time: -2, Temperature: 0 };

    public bool IsDuration => Powers == new Dimension(Time: 1);

    public bool IsAngle => Powers == new Dimension(Angle: 1);

    public bool IsNumber => Powers == default;

    /// <summary>Files write <c>1</c> where they know no unit, and "degrees" for temperatures too, so neither contradicts another.</summary>
    public bool IsVague => (IsNumber || IsAngle) && Scale == 1;

    public static string Squared(string units) => units.All(char.IsLetter) ? $"{units}^2" : $"({units})^2";

    /// <summary>Reads a unit as UDUNITS does, and in people's usual spellings; null for one that we do not know.</summary>
    public static Unit? Parse(string? text) => text is { Length: > 0 and < 64 } ? UnitSyntax.Read(text) : null;
}
