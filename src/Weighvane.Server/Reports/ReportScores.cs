using Weighvane.Methods;
using Weighvane.Server.Pictures;

namespace Weighvane.Server.Reports;

/// <summary>The scorecard of a report, and its numbers as a table.</summary>
internal static class ReportScores
{
    private const int MaxRows = 600;

    public static Html? Render(ScoreTable table)
    {
        if (table.Columns.Count == 0)
        {
            return null;
        }

        var image = Html.Image(Scorecard.Draw(table), "The scorecard; the table below has its numbers");
        return $"""
            <h2>Scorecard</h2><figure>{image}</figure>
            <details><summary>All headline scores, as a table</summary>{Table(table)}</details>
            """;
    }

    public static Html Table(ScoreTable table)
    {
        var columns = Columns(table);
        var heads = Html.Each(columns, column => $"<th>{column.Heading}</th>");
        Html Cells(ScoreRow row) => Html.Each(columns, column => $"<td>{column.Text(row)}</td>");
        var rows = Html.Each(table.Rows.Take(MaxRows), row => $"<tr>{Cells(row)}</tr>");
        Html cut = $"<small>The first {MaxRows} rows of {table.Rows.Count}; the job's summary has them all.</small>";
        return $"""
            <table><thead><tr>{heads}</tr></thead>
            <tbody>{rows}</tbody></table>{(table.Rows.Count > MaxRows ? cut : null)}
            """;
    }

    private static List<Column> Columns(ScoreTable table)
    {
        List<Column> columns = [new("", row => row.Optimistic ? $"{row.Name} (optimistic)" : row.Name)];
        if (table.HasLeads)
        {
            columns.Add(new Column("lead", row => row.Lead));
        }

        columns.AddRange(table.Columns.Select(score => new Column(score.Name, row => Canvas.Number(score.Of(row)))));
        if (table.HasConfidenceSet)
        {
            columns.Add(new Column("in the confidence set", row => YesOrNo(row.InConfidenceSet)));
        }

        return columns;
    }

    private static string YesOrNo(bool? answer) =>
        answer switch
        {
            true => "yes",
            false => "no",
            null => "–",
        };

    private sealed record Column(string Heading, Func<ScoreRow, string?> Text);
}
