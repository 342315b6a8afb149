using Weighvane.Algorithms.Kernels;
using Weighvane.Algorithms.Recalibration;
using Weighvane.Data.Arrays;
using Weighvane.Data.Space;
using Weighvane.Data.Time;

namespace Weighvane.Methods.Tests.Recalibration;

/// <summary>A forecast dataset and its observations, to recalibrate.</summary>
internal sealed record Hindcast(MemoryDataset Forecasts, MemoryDataset Observed)
{
    /// <summary>The paper's toy model at as many stations as there are seeds.</summary>
    public static Hindcast Toy(double eta, int seeds)
    {
        ToyModel[] toys = [.. Enumerable.Range(0, seeds).Select(seed => new ToyModel(eta, seed))];
        var shape = Yearly(ToyModel.Starts, ToyModel.Leads, ToyModel.Members, cells: seeds);
        return shape
            .WithForecasts((field, cell, _) => toys[cell].Member(field.Time, field.Lead, field.Sample))
            .WithObserved((year, cell, _) => toys[cell].Observed(year));
    }

    /// <summary>Starts from 1960 with lead years from 1, so that start and lead, counted from 0, verify in observed year start + lead.</summary>
    public static Hindcast Yearly(int starts = 30, int leads = 3, int members = 4, int cells = 1, int? years = null) =>
        Noisy(
            new Layout
            {
                Time = Tables.Every(1, TimeUnit.Years, new Stamp(1960), starts),
                Leads = LeadAxis.Regular(1, leads, TimeUnit.Years),
                Samples = members > 1 ? Samples.Members(members) : Samples.One,
            },
            Tables.Every(1, TimeUnit.Years, new Stamp(1961), years ?? starts + leads - 1),
            cells
        );

    /// <summary>A plain monthly series of two models, with 3 and 2 members.</summary>
    public static Hindcast Monthly(int years) =>
        Noisy(
            new Layout
            {
                Time = Tables.Every(1, TimeUnit.Months, new Stamp(1990), 12 * years),
                Models = ["a", "b"],
                Samples = Samples.Members(3),
                Ensembles = new Dictionary<string, IReadOnlyList<string>>
                {
                    ["a"] = ["0", "1", "2"],
                    ["b"] = ["0", "1"],
                },
            },
            Tables.Every(1, TimeUnit.Months, new Stamp(1990), 12 * years),
            cells: 1
        );

    /// <summary>Forecasts with a bias of 2, of a signal that the observations hold at index start + lead.</summary>
    public static Hindcast Noisy(Layout forecasts, TimeAxis observed, int cells)
    {
        var draws = new Draws(7);
        Places places =
            cells == 1 ? new Nowhere() : new Stations([.. Enumerable.Range(0, cells).Select(cell => $"s{cell}")]);
        double[] signal =
        [
            .. Enumerable
                .Range(0, (observed.Count + forecasts.Time.Count + forecasts.LeadCount) * cells)
                .Select(_ => draws.Normal()),
        ];
        return new Hindcast(
            MemoryDataset.Make("f", forecasts with { Places = places }, (field, cell) =>
                2 + signal[(field.Time + field.Lead) * cells + cell] + 0.3 * draws.Normal()
            ),
            MemoryDataset.Make("o", new Layout { Time = observed, Places = places }, (field, cell) =>
                signal[field.Time * cells + cell] + 0.6 * draws.Normal()
            )
        );
    }

    public Hindcast WithForecasts(Func<Field, int, double, double> change) =>
        this with
        {
            Forecasts = Tables.Changed(Forecasts, change),
        };

    public Hindcast WithObserved(Func<int, int, double, double> change) =>
        this with
        {
            Observed = Tables.Changed(Observed, (field, cell, value) => change(field.Time, cell, value)),
        };

    /// <param name="options">JSON members, with single quotes.</param>
    public LocalJob Run(string options = "", string prepare = "") =>
        LocalJob.Run(
            $"{{'method': 'recalibration', 'forecasts': ['f'], 'observations': 'o', 'prepare': {{{prepare}}}, 'options': {{'mcsResamples': 200{(options == "" ? "" : ", ")}{options}}}}}".Replace(
                '\'',
                '"'
            ),
            [Forecasts, Observed]
        );
}
