using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation;
using Weighvane.Methods.Forecasting;

namespace Weighvane.Methods.Verification;

/// <summary>One model as probabilities: those that it holds, or the shares of its members in its own terciles.</summary>
/// <param name="groups">Of the given starts, the positions of those that share their terciles.</param>
internal sealed class OwnTerciles(Model model, Func<int[], int[][]> groups) : Forecaster(model.Name)
{
    /// <summary>The observed terciles that came about.</summary>
    public static Cube Outcomes(ForecastInputs inputs, int lead, Func<int[], int[][]> groups) =>
        inputs.Shared(typeof(OwnTerciles), lead, () => Classify(inputs.Observed(lead), inputs, lead, groups).Outcomes);

    public override Forecast Issue(ForecastInputs inputs, Availability availability, int lead) =>
        inputs.Of(model, lead) as CategoryForecast
        ?? inputs.Shared(this, lead, () =>
            new CategoryForecast(Classify(inputs.Values(model, lead), inputs, lead, groups).Probabilities)
        );

    protected override IEnumerable<Model> Sources(Study study) => [model];

    private static Classified Classify(Cube members, ForecastInputs inputs, int lead, Func<int[], int[][]> groups)
    {
        int[] starts = [.. Enumerable.Range(0, members.Starts)];
        return new Classified(members, inputs.Observed(lead), groups(starts), thresholds: null, isProbabilities: false);
    }
}
