using ScottPlot;
using Weighvane.Methods;

namespace Weighvane.Server.Pictures;

/// <summary>Pictures that are a table of coloured cells.</summary>
internal static class Tables
{
    public const int MostRows = 100,
        MostColumns = 60;

    private const int MostColumnsWithNumbers = 14;

    /// <summary>Two dimensions of labels against each other, such as algorithm by expert.</summary>
    public static byte[] Matrix(Plot plot, ChartData data)
    {
        var scale = new ColourScale(data.Values, data.Subject.Kind?.Scale ?? Scale.Plain);
        var columns = Enumerable.Range(0, data.Count).Select(data.Series).ToList();
        scale.AddBarTo(plot, Canvas.Quantity(data.Subject.Array));
        plot.XLabel(Canvas.Quantity(data.Across!));
        plot.YLabel(Canvas.Quantity(data.Along));
        return Draw(
            plot,
            data.Along.Labels,
            data.Across!.Labels,
            (row, column) => (columns[column][row], scale.Of(columns[column][row]), false),
            extraHeight: 120
        );
    }

    /// <summary>The leading score of each algorithm or model by lead, or all the headline scores where there are no leads.</summary>
    public static byte[] Scorecard(Summary summary)
    {
        string[] names = [.. summary.Scores.Select(row => row.Name).Distinct().Take(MostRows)],
            scores = [.. summary.Scores.SelectMany(row => row.Values.Keys).Distinct()];
        string[] leads = [.. summary.Scores.Select(row => row.Lead).OfType<string>().Distinct().Take(MostColumns)];
        bool byLead = leads.Length > 1,
            tested = summary.Scores.Any(row => row.InConfidenceSet is not null);
        var rows = summary.Scores.DistinctBy(row => (row.Name, row.Lead)).ToDictionary(row => (row.Name, row.Lead));
        ScoreRow? RowAt(int row, int column) =>
            rows.GetValueOrDefault((names[row], byLead ? leads[column] : leads.FirstOrDefault()));
        double ValueAt(int row, int column) =>
            RowAt(row, column)?.Values.GetValueOrDefault(scores[byLead ? 0 : column]) ?? double.NaN;
        var plot = Canvas.New(
            byLead ? $"Scorecard: {scores[0]} by lead" : "Scorecard",
            $"darker is higher within a column{(tested ? "; framed: in the model confidence set" : "")}{(summary.Scores.Any(row => row.Optimistic) ? "; * optimistic" : "")}"
        );
        plot.XLabel(byLead ? "lead" : "");
        return Draw(
            plot,
            [
                .. names.Select(name =>
                    Canvas.Shorten(name) + (summary.Scores.Any(row => row.Name == name && row.Optimistic) ? " *" : "")
                ),
            ],
            byLead ? leads : scores,
            (row, column) =>
            {
                // By rank, so that one hopeless row does not make all the others look alike.
                double value = ValueAt(row, column);
                var others = Enumerable
                    .Range(0, names.Length)
                    .Select(other => ValueAt(other, column))
                    .Where(double.IsFinite)
                    .ToList();
                var colour = double.IsNaN(value)
                    ? ColourScale.Missing
                    : Colors.White.MixedWith(
                        ColourScale.Series(0, 1),
                        0.08 + 0.5 * others.Count(other => other < value) / Math.Max(1, others.Count - 1)
                    );
                return (value, colour, RowAt(row, column)?.InConfidenceSet == true && (byLead || column == 0));
            }
        );
    }

    private static byte[] Draw(
        Plot plot,
        IReadOnlyList<string> rows,
        IReadOnlyList<string> columns,
        Func<int, int, (double Value, Color Colour, bool Framed)> cellAt,
        int extraHeight = 0
    )
    {
        for (int row = 0; row < rows.Count; row++)
        {
            for (int column = 0; column < columns.Count; column++)
            {
                var (value, colour, framed) = cellAt(row, column);
                double inset = Math.Min(0.1, 0.004 * columns.Count);
                var box = plot.Add.Rectangle(column - 0.5 + inset, column + 0.5 - inset, -row - 0.44, -row + 0.44);
                (box.FillColor, box.LineColor, box.LineWidth) = (colour, Canvas.Ink, framed ? 2.5f : 0);
                if (columns.Count <= MostColumnsWithNumbers)
                {
                    var text = plot.Add.Text(Canvas.Number(value), column, -row);
                    (text.LabelAlignment, text.LabelFontSize, text.LabelFontColor) = (
                        Alignment.MiddleCenter,
                        Canvas.FontSize,
                        ColourScale.TextOn(colour)
                    );
                }
            }
        }
        int every = (columns.Count - 1) / 20 + 1,
            letters = Math.Max(4, 90 * every / columns.Count);
        plot.Axes.Left.TickGenerator = new ScottPlot.TickGenerators.NumericManual(
            [.. rows.Select((_, row) => (double)-row)],
            [.. rows.Select(row => Canvas.Shorten(row, 38))]
        );
        plot.Axes.Bottom.TickGenerator = new ScottPlot.TickGenerators.NumericManual(
            [.. columns.Select((_, column) => (double)column)],
            [.. columns.Select((column, i) => i % every == 0 ? Canvas.Shorten(column, letters) : "")]
        );
        plot.Axes.SetLimits(-0.5, columns.Count - 0.5, 0.5 - rows.Count, 0.5);
        plot.Axes.FrameWidth(0);
        plot.HideGrid();
        return plot.Png(height: 150 + Math.Max(70, rows.Count * (rows.Count > 15 ? 24 : 40)) + extraHeight);
    }
}
