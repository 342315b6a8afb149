namespace Weighvane.Methods.Forecasting;

/// <summary>Which other starts may train the fit that a start is scored by.</summary>
internal enum CrossValidation
{
    None,
    Block,
    Strict,
    Year,
    Holdout,
    Causal,
}
