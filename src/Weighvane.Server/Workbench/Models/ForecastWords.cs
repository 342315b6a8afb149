using Weighvane.Data;
using Weighvane.Data.Arrays;
using Weighvane.Server.Pictures;

namespace Weighvane.Server.Workbench.Models;

/// <summary>Puts the forecast for one place, start and lead into words.</summary>
internal static class ForecastWords
{
    private const int MaxDecimals = 8;

    public static string Describe(ServedArray forecast)
    {
        var array = forecast.Array;
        string start = array.Dates()!.Labels[0];
        string when = forecast.ValidTime?.Describe(array) is { } period
            ? $"From {start}, for {period}"
            : $"For {start}";
        if ((array.Find("algorithm") ?? array.Find("model")) is { } maker)
        {
            when += $", by {maker.Labels[0]}";
        }

        double[] values = array.ToArray();
        return values.Any(double.IsFinite) ? $"{when}: {Say(array, values)}." : $"{when}, there is no forecast here.";
    }

    /// <summary>A chance that is not quite 0 or 1 is not rounded to either.</summary>
    public static string Percent(double chance) =>
        chance switch
        {
            > 0 and < 0.005 => "under 1%",
            >= 0.995 and < 1 => "over 99%",
            _ => $"{100 * chance:0}%",
        };

    private static string Say(LabelledArray array, double[] values)
    {
        if (array.Find("category") is { } categories)
        {
            return string.Join(
                ", ",
                categories.Labels.Zip(values, (name, chance) => $"{name} normal {Percent(chance)}")
            );
        }

        double[] present = [.. values.Where(double.IsFinite)];
        string format = FormatFor(present.Max() - present.Min());
        string Amount(double value) => $"{value.ToString(format, null)} {array.Units}".TrimEnd();
        if (array.Find("quantile") is { } levels)
        {
            return Quantiles(levels, values, Amount);
        }

        return present.Length == 1
            ? Amount(present[0])
            : $"{Words.Count(present.Length, "member")}, from {Amount(present.Min())} to {Amount(present.Max())}";
    }

    private static string Quantiles(Axis levels, double[] values, Func<double, string> amount)
    {
        int[] present = [.. Enumerable.Range(0, levels.Count).Where(level => double.IsFinite(values[level]))];
        int middle = present.MinBy(level => Math.Abs(levels.Number(level) - 0.5));
        string name = levels.Number(middle) == 0.5 ? "median" : $"{100 * levels.Number(middle):0.##}% level";
        string centre = $"the {name} is {amount(values[middle])}";
        if (present.Length == 1)
        {
            return centre;
        }

        double inside = levels.Number(present[^1]) - levels.Number(present[0]);
        return $"{centre}, and the {100 * inside:0.##}% interval is {amount(values[present[0]])} to {amount(values[present[^1]])}";
    }

    /// <summary>Enough decimals to give the spread two digits, so that 283.1 and 283.3 K are told apart.</summary>
    private static string FormatFor(double spread)
    {
        double decimals = 1 - Math.Floor(Math.Log10(spread));
        return decimals > MaxDecimals ? "G5" : $"N{Math.Max(0, decimals):0}";
    }
}
