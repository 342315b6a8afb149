namespace Weighvane.Methods.Forecasting;

/// <summary>The schemes of an <see cref="Availability"/>.</summary>
internal enum CrossValidation
{
    None,
    Block,
    Strict,
    Year,
    Holdout,
    Causal,
}
