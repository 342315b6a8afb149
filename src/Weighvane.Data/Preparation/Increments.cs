using Weighvane.Data.Arrays;

namespace Weighvane.Data.Preparation;

/// <summary>Reads a plain series of running totals as what was added in each period.</summary>
internal static class Increments
{
    /// <summary>A total that falls to under this share has begun again. A smaller fall is a correction, or rounding.</summary>
    private const double Restart = 0.5;

    /// <inheritdoc cref="Dataset.Read"/>
    public static void Read(Dataset series, Field[] fields, CellSet cells, double[] into)
    {
        var periods = series.Layout.Time.Periods;
        bool BeginsAnew(Field field) =>
            series.Quantity.RestartsDaily && !field.IsMissing && periods[field.Time].Start.Second == 0;
        Field Before(Field field) =>
            field.Time > 0 && periods[field.Time - 1].End == periods[field.Time].Start
                ? field with
                {
                    Time = field.Time - 1,
                }
                : Field.Missing;

        double[] earlier = new double[into.Length];
        series.Read(fields, cells, into);
        series.Read(Array.ConvertAll(fields, Before), cells, earlier);
        for (int row = 0; row < fields.Length; row++)
        {
            if (BeginsAnew(fields[row]))
            {
                continue;
            }

            for (int i = row * cells.Count; i < (row + 1) * cells.Count; i++)
            {
                bool hasRestarted = !series.Quantity.RestartsDaily && into[i] >= 0 && into[i] < Restart * earlier[i];
                into[i] -= hasRestarted ? 0 : earlier[i];
            }
        }
    }
}
