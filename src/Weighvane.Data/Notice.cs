namespace Weighvane.Data;

/// <summary>A warning, with a code that programs can act on.</summary>
/// <param name="Code">Never changes its meaning. Later versions may add codes.</param>
/// <param name="Message">For people. Its wording may change.</param>
public sealed record Notice(string Code, string Message);
