using Microsoft.EntityFrameworkCore;
using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Data.Time;
using Weighvane.Storage.Model;

namespace Weighvane.Storage.Datasets;

/// <summary>Moves the middle of a long time axis into a chain of rows that never change, and brings it back.</summary>
internal sealed class TimeBlocks(WeighvaneDb db, DatasetRow dataset)
{
    /// <summary>An outline keeps from this many of the last times to twice as many.</summary>
    private const int TailTimes = 256;

    private const int MaxBlockTimes = 8192;

    public Layout Whole(Outline outline)
    {
        if (outline.LastBlock is null)
        {
            return outline.Layout;
        }

        var layout = outline.Layout;
        var middle = Chain(outline.LastBlock).ConvertAll(row => StoredJson.Read<Stretch>(row.Json));
        if (middle.Sum(stretch => stretch.Stamps.Count) != outline.HiddenTimes)
        {
            if (!db.Datasets.Any(row => row.Id == dataset.Id))
            {
                throw Refuse.NotFound($"The dataset {Words.Quote(dataset.Name)} has just been deleted.");
            }

            throw new DamagedDataException(StoredDataset.Describe(dataset), "a part of its time axis is gone");
        }

        var head = Stretch.Of(layout, 0, Outline.HeadTimes);
        var tail = Stretch.Of(layout, Outline.HeadTimes, layout.Time.Count);
        return Joined(layout, [head, .. middle, tail]);
    }

    /// <summary>Stores what an outline has too much of, where leaving that out changes nothing about the rest.</summary>
    /// <param name="earlierChain">The last block of the revision before, whose blocks serve again as far as they are the same.</param>
    public Outline Shorten(Outline outline, long? earlierChain)
    {
        var layout = outline.Layout;
        int end = layout.Time.Count - TailTimes;
        if (end - Outline.HeadTimes < TailTimes)
        {
            return outline;
        }

        var head = Stretch.Of(layout, 0, Outline.HeadTimes);
        var shorter = Joined(layout, [head, Stretch.Of(layout, end, layout.Time.Count)]);
        if (!outline.HasRulesOf(shorter))
        {
            return outline;
        }

        var (first, lastBlock) = outline.LastBlock is null
            ? Reuse(layout, end, earlierChain)
            : (Outline.HeadTimes, outline.LastBlock);
        for (; first < end; first += MaxBlockTimes)
        {
            var stretch = Stretch.Of(layout, first, Math.Min(end, first + MaxBlockTimes));
            var row = new TimeBlockRow
            {
                DatasetId = dataset.Id,
                PreviousId = lastBlock,
                Json = StoredJson.Write(stretch),
            };
            lastBlock = db.Insert(row).Id;
        }

        return new Outline(shorter, outline.HiddenTimes + end - Outline.HeadTimes, lastBlock);
    }

    private static Layout Joined(Layout layout, List<Stretch> stretches)
    {
        var bounds = layout.Time.Bounds is null ? null : stretches.SelectMany(stretch => stretch.Bounds!).ToList();
        var dates = layout.Leads?.ValidDates is null ? null : stretches.SelectMany(part => part.ValidDates!).ToList();
        return layout with
        {
            Time = layout.Time.WithStamps([.. stretches.SelectMany(stretch => stretch.Stamps)], bounds),
            Leads = layout.Leads?.WithValidDates(dates),
        };
    }

    /// <returns>The first time that the blocks which still hold do not cover, and the last of those blocks.</returns>
    private (int First, long? LastBlock) Reuse(Layout layout, int end, long? chain)
    {
        int first = Outline.HeadTimes;
        long? lastBlock = null;
        foreach (var row in Chain(chain))
        {
            int next = first + StoredJson.Read<Stretch>(row.Json).Stamps.Count;
            if (next > end || StoredJson.Write(Stretch.Of(layout, first, next)) != row.Json)
            {
                break;
            }

            first = next;
            lastBlock = row.Id;
        }

        return (first, lastBlock);
    }

    /// <summary>In the order of the axis, which is that of their ids.</summary>
    private List<TimeBlockRow> Chain(long? last)
    {
        if (last is null)
        {
            return [];
        }

        var rows = db.TimeBlocks.FromSql(
            $"""
            WITH RECURSIVE chain AS (
                SELECT * FROM time_blocks WHERE id = {last}
                UNION ALL
                SELECT block.* FROM time_blocks block JOIN chain ON block.id = chain.previous_id)
            SELECT * FROM chain ORDER BY id
            """
        );
        return [.. rows];
    }

    /// <summary>Consecutive times, with all that a layout holds for each.</summary>
    private sealed record Stretch(
        IReadOnlyList<Stamp> Stamps,
        IReadOnlyList<Period>? Bounds,
        IReadOnlyList<ValidDate>? ValidDates
    )
    {
        public static Stretch Of(Layout layout, int first, int end)
        {
            var all = layout.Time.Stamps;
            bool IsWithin(ValidDate date) =>
                (first == 0 || date.Start >= all[first]) && (end == all.Count || date.Start < all[end]);

            return new Stretch(
                [.. all.Take(first..end)],
                layout.Time.Bounds?.Take(first..end).ToList(),
                layout.Leads?.ValidDates?.Where(IsWithin).ToList()
            );
        }
    }
}
