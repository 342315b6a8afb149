using Microsoft.EntityFrameworkCore;
using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Data.Formats;
using Weighvane.Data.Space;
using Weighvane.Storage.Chunks;
using Weighvane.Storage.Model;

namespace Weighvane.Storage.Datasets;

/// <summary>Adds files to a dataset, within the caller's transaction, storing only what is new or changed.</summary>
public sealed class RevisionWriter
{
    private const int JumpInDeviations = 20;
    private const int ValuesToJudgeBy = 10;

    private readonly WeighvaneDb db;
    private readonly StoredDataset? stored;
    private readonly bool overwrite;
    private readonly bool force;
    private readonly Remarks remarks;
    private readonly List<Segment> written = [];
    private readonly List<long> witnesses = [];
    private readonly List<string> formats = [];
    private readonly Dictionary<string, List<string>> ensembles;
    private Moments moments;
    private long added;
    private long changed;

    /// <summary>Waits until no other upload is adding to the dataset.</summary>
    public RevisionWriter(
        Database database,
        WeighvaneDb db,
        DatasetRow wanted,
        bool overwrite,
        bool force,
        Remarks remarks
    )
    {
        this.db = db;
        this.overwrite = overwrite;
        this.force = force;
        this.remarks = remarks;
        Lock(db, wanted.Workspace, wanted.Name);
        Dataset = db.Datasets.AsTracking()
            .SingleOrDefault(dataset => dataset.Workspace == wanted.Workspace && dataset.Name == wanted.Name)
            ?? db.Add(wanted).Entity;
        if (Dataset.Kind != wanted.Kind)
        {
            throw Refuse.Conflict(
                $"The dataset {Words.Quote(wanted.Name)} is of kind={Dataset.Kind.ToString().ToLowerInvariant()}. Use that kind, or another name."
            );
        }
        db.SaveChanges();
        stored = Dataset.Revision > 0 ? StoredDataset.Open(database, db, Dataset) : null;
        Layout = stored?.Layout;
        moments = stored?.Revision.Moments ?? default;
        ensembles = Layout?.Ensembles?.ToDictionary(model => model.Key, model => model.Value.ToList()) ?? [];
    }

    public DatasetRow Dataset { get; }

    /// <summary>The axes with all that was added so far.</summary>
    public Layout? Layout { get; private set; }

    public IReadOnlyList<string> Formats => [.. formats.Distinct()];

    public static void Lock(WeighvaneDb db, string workspace, string name) => db.Lock($"dataset/{workspace}/{name}");

    public void Add(ParsedFile incoming, CancellationToken cancellation)
    {
        var addition = new DatasetMerge(Layout, moments, incoming, overwrite, remarks);
        var layout = Layout = addition.Layout;
        formats.Add(incoming.Format);
        var first = addition.Times.First.Key;
        var last = addition.Times.Last.Key;
        var earlier = new SegmentIndex(
            layout,
            db.Set<Segment>()
                .Where(segment =>
                    segment.DatasetId == Dataset.Id
                    && segment.Revision <= Dataset.Revision
                    && segment.LastTime >= first
                    && segment.FirstTime <= last
                )
                .OrderBy(segment => segment.Id)
                .ToList()
        );
        var own = new SegmentIndex(
            layout,
            written.Where(segment => segment.LastTime >= first && segment.FirstTime <= last)
        );
        var before = moments;
        var fresh = default(Moments);
        var bounds = new BoundsCheck(layout.Quantity!);
        foreach (var (slab, whole) in addition.Slabs().Select(slab => (slab, Moments.Of(slab.Values))).Prefetch())
        {
            cancellation.ThrowIfCancellationRequested();
            bounds.Add(slab.Values, whole);
            var repeated = Compare(slab, own, (field, cell, old, value) =>
                throw ParsedFile.TwoValues(layout, field, cell, old, value)
            );
            var replaced = new List<double>();
            var unchanged = Compare(slab, earlier, (field, cell, old, value) =>
                replaced.Add(
                    overwrite
                        ? old
                        : throw Refuse.Conflict(
                            $"The stored value for {layout.Describe(field, cell)} is {old}, but the upload has {value}. To revise stored values, give overwrite=true."
                        )
                )
            );
            var news = (repeated ?? unchanged) is null ? whole : Moments.Of(slab.Values);
            fresh = fresh.Plus(news);
            moments = moments.Plus(news).Minus(Moments.Of([.. replaced]));
            added = added + news.Count - replaced.Count;
            changed = changed + replaced.Count;
            Store(slab, own);

            // Values that equal the stored ones are kept until the end too, or another file of this upload could contradict them unseen.
            if (overwrite && unchanged is not null && Store(unchanged, own) is { } witness)
            {
                witnesses.Add(witness.Id);
            }
        }
        CheckJump(stored?.Revision.Moments ?? before, fresh);
        Layout = layout with { Quantity = bounds.Settle(moments.Count, remarks) };
    }

    /// <returns>The new revision, or the stored one if nothing changed; the transaction is then to be rolled back.</returns>
    public (RevisionRow Revision, bool IsNew) Finish()
    {
        Layout = Layout! with
        {
            Ensembles =
                ensembles.Count == 0
                    ? null
                    : ensembles.ToDictionary(model => model.Key, model => (IReadOnlyList<string>)model.Value),
        };
        string layout = StoredJson.Write(Layout);
        bool samePlaces = Layout.Places == stored?.Layout.Places;
        if (
            added + changed == 0
            && samePlaces
            && layout == StoredJson.Write(stored!.Layout with { Quantity = stored.Quantity })
        )
        {
            return (stored.Revision, false);
        }
        if (added + changed == 0)
        {
            if (stored is null)
            {
                throw Refuse.Unusable(
                    "Every value in the upload is missing. Check variable=, missing= and the file's fill value."
                );
            }

            remarks.Warn(
                NoticeCodes.NoNewValues,
                "The upload changes the dataset's description, but none of its values."
            );
        }
        Plausibility.Doubts(Layout, moments).ToList().ForEach(remarks.Warn);
        db.Matrices.Where(matrix => witnesses.Contains(matrix.Id)).ExecuteDelete();
        var revision = db.Add(
            new RevisionRow
            {
                DatasetId = Dataset.Id,
                Number = ++Dataset.Revision,
                CreatedAt = DateTime.UtcNow,
                Layout = layout,
                PlacesId = samePlaces
                    ? stored!.Revision.PlacesId
                    : Save(new PlacesRow { DatasetId = Dataset.Id, Json = StoredJson.Write<Places>(Layout.Places) }).Id,
                Moments = moments,
                Added = added,
                Changed = changed,
                Formats = [.. Formats],
                Inferences = [.. remarks.Inferences],
                Warnings = [.. remarks.Warnings],
                WarningCodes = StoredNotices.Codes(remarks.Notices),
            }
        ).Entity;
        db.SaveChanges();
        return (revision, true);
    }

    // The same number may come once in single precision and once in double, or by way of other units.
    private static bool Same(double old, double value) =>
        Math.Abs(old - value) <= 1e-13 * Math.Abs(old) || (float)old == value || old == (float)value;

    /// <summary>Blanks the values that these segments hold already, and reports those that differ.</summary>
    /// <returns>The blanked values; null if the segments hold none of these maps.</returns>
    private Slab? Compare(Slab slab, SegmentIndex segments, Action<Field, int, double, double> differs)
    {
        var reader = segments.Find(slab.Fields, StoredDataset.Describe(Dataset));
        if (reader.IsEmpty)
        {
            return null;
        }
        double[] old = GC.AllocateUninitializedArray<double>(slab.Values.Length);
        db.WithConnection(connection => reader.Read(connection, CellSet.Range(slab.FirstCell, slab.Cells), old));
        for (int i = 0; i < old.Length; i++)
        {
            if (Same(old[i], slab.Values[i]))
            {
                slab.Values[i] = double.NaN;
                continue;
            }
            if (!double.IsNaN(old[i] + slab.Values[i]))
            {
                differs(slab.Fields[i / slab.Cells], slab.FirstCell + i % slab.Cells, old[i], slab.Values[i]);
            }
            old[i] = double.NaN;
        }
        return slab with { Values = old };
    }

    private Segment? Store(Slab slab, SegmentIndex own)
    {
        var kept = Enumerable
            .Range(0, slab.Fields.Length)
            .Where(row => slab.Row(row).ContainsAnyExcept(double.NaN))
            .ToList();
        if (kept.Count == 0)
        {
            return null;
        }
        var (rows, order) = SegmentRows.Of(Layout!, slab.Fields, kept);
        var segment = Save(
            new Segment
            {
                DatasetId = Dataset.Id,
                Revision = Dataset.Revision + 1,
                Rows = StoredJson.Write(rows),
                FirstTime = rows.Times[0].Key,
                LastTime = rows.Times[^1].Key,
                FirstCell = slab.FirstCell,
                Cells = slab.Cells,
                RowsPerChunk = ChunkWriter.RowsPerChunk(
                    Math.Max(rows.Times.Count * (long)rows.Samples.Count, Math.Min(order.Length, 4096 / slab.Cells)),
                    slab.Cells
                ),
            }
        );
        db.WithConnection(connection =>
        {
            using var writer = new ChunkWriter(connection);
            writer.Write(segment, slab.FirstCell, slab.Cells, slab.Values, order);
            writer.Complete();
        });
        written.Add(segment);
        own.Add(segment);
        NoteMembers(kept.Select(row => slab.Fields[row]));
        return segment;
    }

    private void NoteMembers(IEnumerable<Field> fields)
    {
        if (Layout is { Models: { } models, Samples: { Kind: SampleKind.Member } samples })
        {
            foreach (
                var used in fields
                    .Select(field => (field.Model, field.Sample))
                    .Distinct()
                    .GroupBy(pair => models[pair.Model], pair => samples.Labels[pair.Sample])
            )
            {
                ensembles[used.Key] = [.. ensembles.GetValueOrDefault(used.Key, []).Union(used)];
            }
        }
    }

    private void CheckJump(Moments held, Moments fresh)
    {
        if (
            !force
            && held.Count >= ValuesToJudgeBy
            && held.Deviation > 0
            && fresh.Count > 0
            && Math.Abs(fresh.Mean - held.Mean) > JumpInDeviations * held.Deviation
        )
        {
            throw Refuse.Conflict(
                $"The new values have a mean of {fresh.Mean:G5}, over {JumpInDeviations} standard deviations from the {held.Mean:G5} ± {held.Deviation:G3} of those before them. "
                    + "Has the feed switched units? Give the file's true units with units=…, or accept the values with force=true."
            );
        }
    }

    private T Save<T>(T row)
        where T : class
    {
        db.Add(row);
        db.SaveChanges();
        db.Entry(row).State = EntityState.Detached;
        return row;
    }
}
