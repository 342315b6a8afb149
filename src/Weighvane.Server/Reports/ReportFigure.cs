using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Methods;
using Weighvane.Server.Pictures;
using Weighvane.Server.Results;

namespace Weighvane.Server.Reports;

/// <summary>One of a method's figures in a report, narrowed until it can be drawn.</summary>
internal static class ReportFigure
{
    /// <summary>The bands of a fan chart vanish when more starts than this share its width.</summary>
    private const int FanStarts = 80;

    public static Html Draw(JobResults results, Figure figure)
    {
        try
        {
            var whole = results.Subject(figure.Result);
            string[] select =
            [
                .. figure.Select,
                .. figure.Result == "forecast" && whole.Array.Axes.Any(axis => axis.Name == "quantile")
                    ? FanPicks(whole.Array.Select(figure.Select))
                    : [],
            ];
            var subject = whole.Narrow(select);
            bool keepsPlaces =
                subject.Array.Places.CellCount() == 1
                || (
                    Picture.IsOneMap(subject) && (Picture.IsMap(subject.Array) || subject.Array.Size <= Tables.MostRows)
                );
            subject = subject.Narrow([], areaMean: !keepsPlaces);
            string query =
                string.Concat(select.Select(pick => $"&select={pick}")) + (subject.IsAreaMean ? "&mean=area" : "");
            return $"<figure>{Html.Image(Picture.Draw(subject, figure.Title), figure.Title)}<figcaption>{subject.Array.Description} <code>results/{figure.Result}?format=png{query}</code></figcaption></figure>";
        }
        catch (RefusalException refusal)
        {
            return $"<p><small>{figure.Title} is not shown. {refusal.Message}</small></p>";
        }
    }

    // A mean of quantiles over space is no distribution, so a fan shows one place: the middle one of those with a newest forecast.
    private static IEnumerable<string> FanPicks(LabelledArray forecast)
    {
        var starts = forecast.Axes.First(axis => axis.Kind == LabelKind.Date);
        if (starts.Count > FanStarts)
        {
            yield return $"{starts.Name}:{starts.Labels[^FanStarts]}..";
        }
        double[] newest = forecast.Select(forecast.Axes.Select(axis => $"{axis.Name}:{axis.Labels[^1]}")).ToArray();
        int[] filled =
        [
            .. Enumerable.Range(0, newest.Length).Where(cell => double.IsFinite(newest[cell])).DefaultIfEmpty(),
        ];
        int rest = filled[filled.Length / 2];
        foreach (var axis in forecast.SpaceAxes.Reverse())
        {
            yield return $"{axis.Name}:{axis.Labels[rest % axis.Count]}";
            rest /= axis.Count;
        }
    }
}
