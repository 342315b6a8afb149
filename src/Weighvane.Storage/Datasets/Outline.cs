using Weighvane.Data.Arrays;
using Weighvane.Data.Time;
using Weighvane.Storage.Model;

namespace Weighvane.Storage.Datasets;

/// <summary>
/// A layout without the middle of a long time axis, which is in <see cref="TimeBlocks"/>. That is enough to describe a
/// dataset and to add to its end, at a cost that does not grow with its history.
/// </summary>
/// <param name="HiddenTimes">How many times are left out, after the first <see cref="HeadTimes"/>.</param>
/// <param name="LastBlock">The last of the blocks that hold them.</param>
public sealed record Outline(Layout Layout, int HiddenTimes = 0, long? LastBlock = null)
{
    internal const int HeadTimes = 64;

    /// <summary>A period can depend on the spacing of this many stamps before it.</summary>
    private const int Margin = 32;

    /// <summary>On the whole axis.</summary>
    public int TimeCount => Layout.Time.Count + HiddenTimes;

    /// <summary>With the axes multiplied out.</summary>
    public double Points => (double)TimeCount * (Layout.FieldCount / Layout.Time.Count) * Layout.Places.CellCount();

    public static Outline Of(RevisionRow revision, string places) =>
        new(StoredJson.ReadLayout(revision.Layout, places), revision.TimesInBlocks, revision.LastTimeBlock);

    /// <summary>Whether values from this stamp on lie well past what is left out.</summary>
    internal bool Reaches(Stamp first) => HiddenTimes == 0 || first > Layout.Time.Stamps[HeadTimes + Margin];

    /// <summary>Whether the times that are left out would mean the same under another layout's rules.</summary>
    internal bool HasRulesOf(Layout other) => Rules(Layout) == Rules(other);

    private static string Rules(Layout layout)
    {
        var time = layout.Time;
        var rules = new
        {
            Axis = time.WithStamps([], time.Bounds is null ? null : []),
            Length = layout.Leads is null ? time.Length : default,
            First = layout.Leads is null ? time.Periods[0] : (Period?)null,
            HasValidDates = layout.Leads?.ValidDates is not null,
            NewLeads = layout.Leads?.ValidDates is null ? null : layout.Leads.Leads,
        };
        return StoredJson.Write(rules);
    }
}
