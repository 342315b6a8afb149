using Weighvane.Data.Arrays;

namespace Weighvane.Data.Preparation;

/// <summary>One forecasting system in a job.</summary>
public sealed class Model
{
    private const int MostLagged = 64;

    internal Model(string name, Source source, int index, int lagged)
    {
        var layout = source.Dataset.Layout;
        if (
            lagged is < 1 or > MostLagged
            || (lagged > 1 && (layout.Leads is null || layout.Samples.Kind > SampleKind.Member))
        )
        {
            throw Refuse.Unusable(
                $"prepare.lagged for {Words.Quote(name)} must be from 1 to {MostLagged}, and needs a forecast with leads whose values are members, not quantiles or probabilities."
            );
        }
        (Name, Source, Index, Lagged) = (name, source, index, lagged);
        var own = layout.Models is null ? null : layout.Ensembles?.GetValueOrDefault(layout.Models[index]);
        StoredSamples =
        [
            .. Enumerable
                .Range(0, layout.Samples.Count)
                .Where(sample => own?.Contains(layout.Samples.Labels[sample]) ?? true),
        ];
        Samples =
            lagged > 1
                ? Samples.Members(lagged * StoredSamples.Count)
                : layout.Samples with
                {
                    Labels = [.. StoredSamples.Select(sample => layout.Samples.Labels[sample])],
                };
    }

    public string Name { get; }

    /// <summary>Its members, levels or categories, as a tile delivers them. Any of them may be missing at any start.</summary>
    public Samples Samples { get; }

    internal Source Source { get; }

    internal int Index { get; }

    internal int Lagged { get; }

    internal IReadOnlyList<int> StoredSamples { get; }

    /// <summary>For a lagged model that shares its dataset with others, the starts that are its own.</summary>
    internal int[]? OwnStarts =>
        Lagged == 1 || Source.Dataset.Layout.ModelCount == 1
            ? null
            : field ??= [
                .. Enumerable
                    .Range(0, Source.Dataset.Layout.Time.Count)
                    .Where(start => Source.Dataset.Has(Index, start)),
            ];
}
