using Weighvane.Data.Arrays;

namespace Weighvane.Server.Pictures;

/// <summary>Finds an array's dimensions. Each is null where the array has no such one.</summary>
internal static class ArrayAxes
{
    public static Axis? Find(this LabelledArray array, string name) =>
        array.Axes.FirstOrDefault(axis => axis.Name == name);

    /// <summary>Its starts or times.</summary>
    public static Axis? Dates(this LabelledArray array) =>
        array.Axes.FirstOrDefault(axis => axis.Kind == LabelKind.Date);

    /// <summary>Its quantiles or members.</summary>
    public static Axis? Distribution(this LabelledArray array) => array.Find("quantile") ?? array.Find("member");
}
