using Weighvane.Data.Arrays;

namespace Weighvane.Storage.Datasets;

/// <summary>A revision as the transaction that is writing it sees it.</summary>
internal sealed class UncommittedDataset(StoredDataset stored, WeighvaneDb db, SegmentIndex index)
    : Dataset(stored.Name, stored.Layout)
{
    public override Moments? Moments => stored.Moments;

    public override bool Has(int model, int time) => index.Has(model, time);

    public override void Read(ReadOnlySpan<Field> fields, CellSet cells, Span<double> into)
    {
        var reader = index.Find(fields, StoredDataset.Describe(stored.Row));
        double[] values = new double[into.Length];
        db.WithConnection(connection => reader.Read(connection, cells, values));
        values.CopyTo(into);
    }
}
