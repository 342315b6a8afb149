using Weighvane.Data.Time;

namespace Weighvane.Data.Formats;

/// <summary>What a file says about the time of some of its values.</summary>
/// <param name="Lead">NaN where it gives none.</param>
/// <param name="LeadEnd">Where the lead is a range, the end that it does not include; otherwise NaN.</param>
internal readonly record struct Step(
    Stamp? Start = null,
    Stamp? Valid = null,
    Period? Bounds = null,
    double Lead = double.NaN,
    double LeadEnd = double.NaN
);

/// <summary>The times of a file, as it gives them.</summary>
internal sealed record Timing(IReadOnlyList<Step> Steps)
{
    public CalendarKind Calendar { get; init; }

    /// <summary>The time that a valid stamp covers, where its spelling tells: a bare year, or a year and month.</summary>
    public Duration? Cover { get; init; }

    public bool BareYearStarts { get; init; }

    /// <summary>The name of the lead's dimension or column.</summary>
    public string LeadName { get; init; } = "lead";

    public TimeUnit? LeadUnit { get; init; }

    /// <summary>The width of leads that are given by their centres.</summary>
    public double? LeadWidth { get; init; }

    /// <summary>Whether the valid dates end their periods, and so never merely restate start plus lead.</summary>
    public bool ValidDatesEnd { get; init; }
}

/// <summary>A file's time axes, with the place on them of each of its steps; −1 for a step that is left out.</summary>
internal sealed record TimeAxes(TimeAxis Time, LeadAxis? Leads, (int Time, int Lead)[] Places);
