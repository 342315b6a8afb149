using Weighvane.Data.Arrays;
using Weighvane.Data.Preparation.Spatial;
using Weighvane.Data.Preparation.Temporal;
using Weighvane.Data.Space;
using Weighvane.Data.Time;
using Weighvane.Data.Units;

namespace Weighvane.Data.Preparation;

/// <summary>What a method asks of the lining up.</summary>
public sealed record StudyNeeds
{
    /// <summary>Keep only the starts that every forecast has on its axis; otherwise all are kept, and a model is missing at those it lacks.</summary>
    public bool SharedStarts { get; init; }

    /// <summary>Convert the forecasts to the observations' units, and refuse those that do not convert.</summary>
    public bool CommonUnits { get; init; } = true;

    /// <summary>Whether the request must name observations; if not, it must not.</summary>
    public bool Observations { get; init; } = true;

    /// <summary>The name of a further forecast to line up beside the others.</summary>
    public string? Reference { get; init; }
}

/// <summary>Forecasts and observations lined up on one timeline, one set of places and one unit. Making it reads no values.</summary>
public sealed class Study
{
    private const int MostModels = 1000;

    private readonly List<string> warnings = [];
    private readonly PrepareOptions options;
    private readonly StudyNeeds needs;
    private readonly SpacePlan space;
    private readonly Dataset standard;
    private readonly DoneSteps done;
    private readonly bool amounts;

    public Study(
        IReadOnlyList<Dataset> forecasts,
        Dataset? observations,
        Dataset? reference,
        PrepareOptions options,
        StudyNeeds needs
    )
    {
        (this.options, this.needs, done) = (options, needs, new DoneSteps(options));
        var chosen = ChooseModels(forecasts, reference);
        forecasts = [.. chosen.Select(model => model.Dataset).Distinct()];
        standard = observations ?? forecasts[0];
        Timeline = new Timeline(
            Scheduling.Plan(forecasts, options, needs.SharedStarts, warnings),
            observations,
            options.Alignment
        );
        space = new SpacePlan(forecasts, observations, options, done, warnings);
        amounts = forecasts
            .Append(standard)
            .Any(dataset => Conversion.IsAmount(dataset.Layout.Units, dataset.Layout.Variable));
        Prepared = done.After(forecasts);
        Observations = observations is null ? null : SourceFor(observations);
        var sources = forecasts.ToDictionary(dataset => dataset, SourceFor);
        Models = [.. chosen.Select(model => Make(model.Name, sources[model.Dataset], model.Index))];
        Reference = reference is null ? null : ChooseReference(SourceFor(reference));
        if (
            options.Lagged?.Keys.Except(Models.Append(Reference).Select(model => model?.Name)).FirstOrDefault() is
            { } unknown
        )
        {
            throw Refuse.Unusable(
                $"prepare.lagged names {Words.Quote(unknown)}, which is not one of the models: {Words.List(Models.Select(model => model.Name))}."
            );
        }
        warnings.AddRange(done.Warnings(forecasts).Concat(Cautions.About(this)));
    }

    public IReadOnlyList<Model> Models { get; }

    public Model? Reference { get; }

    public Timeline Timeline { get; }

    public Places Places => space.Places;

    /// <summary>The units of the prepared values, where known.</summary>
    public string? Units => options.DegreeDays is null ? standard.Layout.Units : null;

    public string? Variable => options.DegreeDays is null ? standard.Layout.Variable : "demand";

    /// <summary>For <see cref="Layout.Prepared"/> of the job's forecasts.</summary>
    public IReadOnlyDictionary<string, string>? Prepared { get; }

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>The observations' own time axis, which may reach far back beyond the starts.</summary>
    public TimeAxis? ObservedTime => Observations?.Dataset.Layout.Time;

    /// <summary>The values of one cell at one lead, over all models and the observations.</summary>
    public long ValuesPerCell =>
        (long)Timeline.Count * (Models.Sum(model => model.Samples.Count) + (Reference?.Samples.Count ?? 0) + 1);

    internal Source? Observations { get; }

    internal bool ComparesValues => needs.CommonUnits;

    /// <summary>The dimension <c>model</c>.</summary>
    public Axis ModelAxis() => Axis.Text("model", Models.Select(model => model.Name));

    private static IEnumerable<(string Name, Dataset Dataset, int Index)> ModelsOf(Dataset dataset) =>
        (dataset.Layout.Models ?? [dataset.Name]).Select((name, index) => (name, dataset, index));

    private List<(string Name, Dataset Dataset, int Index)> ChooseModels(
        IReadOnlyList<Dataset> forecasts,
        Dataset? reference
    )
    {
        // A name that two datasets share is told apart by the dataset's.
        var all = forecasts.SelectMany(ModelsOf).ToList();
        var shared = all.CountBy(model => model.Name)
            .Where(name => name.Value > 1)
            .Select(name => name.Key)
            .ToHashSet();
        var named = all.ConvertAll(model =>
            (
                Own: model.Name,
                Model: shared.Contains(model.Name) && model.Dataset.Layout.Models is not null
                    ? model with
                    {
                        Name = $"{model.Dataset.Name}/{model.Name}",
                    }
                    : model
            )
        );
        var known = named
            .SelectMany(entry => new[] { entry.Own, entry.Model.Name })
            .Concat(reference?.Layout.Models ?? []);
        var chosen = named
            .Where(entry => options.Models?.Any(name => name == entry.Own || name == entry.Model.Name) ?? true)
            .Select(entry => entry.Model)
            .ToList();
        if (options.Models?.Except(known).ToList() is { } unknown && (unknown.Count > 0 || chosen.Count == 0))
        {
            throw Refuse.Unusable(
                $"prepare.models asks for [{Words.List(unknown)}], but the forecasts' models are {Words.List(named.Select(entry => entry.Model.Name), 40)}. Choose from those."
            );
        }
        if (chosen.CountBy(model => model.Name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw Refuse.Unusable($"The model {Words.Quote(repeated)} is among the forecasts twice. List it once.");
        }
        return chosen.Count <= MostModels
            ? chosen
            : throw Refuse.TooLarge(
                $"The job has {chosen.Count:N0} models, and the limit is {MostModels:N0}. Keep fewer with prepare.models."
            );
    }

    private Model ChooseReference(Source source)
    {
        var all = ModelsOf(source.Dataset).ToList();
        if (source.Dataset.Layout.Leads is not null && Timeline.IsSeries && !options.AsSeries)
        {
            throw Refuse.Unusable(
                $"The reference {Words.Quote(source.Dataset.Name)} has leads, but the forecasts are plain series. Swap the two, or use a plain series as the reference."
            );
        }
        return
            (all.Count == 1 ? all : all.FindAll(model => options.Models?.Contains(model.Name) ?? false)) is [var only]
            ? Make(only.Name, source, only.Index)
            : throw Refuse.Unusable(
                $"The reference {Words.Quote(source.Dataset.Name)} has several models: {Words.List(all.Select(model => model.Name))}. List exactly one of them in prepare.models, beside the models to verify."
            );
    }

    private Model Make(string name, Source source, int index) =>
        new(name, source, index, options.Lagged?.GetValueOrDefault(name, 1) ?? 1);

    private Source SourceFor(Dataset dataset)
    {
        var layout = dataset.Layout;
        string owner = Words.Quote(dataset.Name);
        var demand =
            options.DegreeDays is { } degreeDays && !done.Has(dataset, DoneSteps.DegreeDays)
                ? new Demand(degreeDays, Places)
                : null;
        var conversion =
            demand is not null ? Conversion.Between(layout.Units, owner, "degC", "prepare.degreeDays")
            : needs.CommonUnits && layout.Samples.Kind != SampleKind.Category
                ? Conversion.Between(layout.Units, owner, Units, Words.Quote(standard.Name))
            : null;

        // What is compared with an amount is one too, unless its own units say otherwise.
        bool sums =
            options.DegreeDays is null
            && (
                Conversion.IsAmount(layout.Units, layout.Variable)
                || (amounts && needs.CommonUnits && Unit.Parse(layout.Units) is null or { IsLength: true })
            );
        return new Source(
            dataset,
            new Pairing(layout, Timeline.Calendar, sums),
            space.StepsFor(dataset),
            conversion,
            demand
        );
    }
}
