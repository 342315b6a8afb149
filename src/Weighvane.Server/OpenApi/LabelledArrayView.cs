namespace Weighvane.Server.OpenApi;

/// <summary>One coordinate of an array.</summary>
/// <param name="Dims">Empty where one label was picked.</param>
/// <param name="Data">Labels, nested as deep as <c>dims</c> is long.</param>
internal sealed record CoordinateView(
    IReadOnlyList<string> Dims,
    IReadOnlyDictionary<string, string> Attrs,
    object Data
);

/// <summary>A labelled array, in the form that xarray's DataArray.from_dict reads.</summary>
/// <param name="Data">Numbers, nested as deep as <c>dims</c> is long. A missing value is null.</param>
internal sealed record LabelledArrayView(
    string Name,
    IReadOnlyList<string> Dims,
    IReadOnlyDictionary<string, string> Attrs,
    IReadOnlyDictionary<string, CoordinateView> Coords,
    object? Data
);
