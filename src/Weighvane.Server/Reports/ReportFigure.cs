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
            var whole = results.Serve(figure.Result);
            List<string> select = [.. figure.Select];
            if (whole.Chart == Chart.Forecast && whole.Array.Axes.Any(axis => axis.Name == "quantile"))
            {
                select.AddRange(FanPicks(whole.Array.Select(figure.Select)));
            }

            var served = whole.Narrow(select);
            bool fitsOnePicture = Picture.IsMap(served.Array) || served.Array.Size <= Tables.MaxRows;
            bool keepsPlaces = served.Array.Places.CellCount() == 1 || (Picture.IsOneMap(served) && fitsOnePicture);
            served = served.Narrow([], areaMean: !keepsPlaces);
            string query =
                string.Concat(select.Select(pick => $"&select={pick}")) + (served.IsAreaMean ? "&mean=area" : "");
            var image = Html.Image(Picture.Draw(served, figure.Title), figure.Title);
            Html caption = $"{served.Array.Description} <code>results/{figure.Result}?format=png{query}</code>";
            return $"<figure>{image}<figcaption>{caption}</figcaption></figure>";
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
