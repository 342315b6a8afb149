using Weighvane.Algorithms.Recalibration;

namespace Weighvane.Benchmarks.Kernels;

/// <summary>DeFoReSt on the toy model, with the paper's cross-validation: a unit is one cell's 50 fits and its forecasts.</summary>
internal sealed class DeforestBenchmark : KernelBenchmark
{
    private const int Cells = 32;

    public override string Name => "deforest";

    protected override double Goal => 40;

    protected override (int Units, Action Run) Prepare()
    {
        int starts = ToyModel.Starts,
            leads = ToyModel.Leads;
        ToyModel[] toys = [.. Enumerable.Range(0, Cells).Select(seed => new ToyModel(eta: 0.8, seed))];
        var rows = Enumerable.Range(0, leads * starts);
        double[] members =
        [
            .. from row in rows
            from member in Enumerable.Range(0, ToyModel.Members)
            from toy in toys
            select toy.Member(row % starts, row / starts, member),
        ];
        double[] observed = [.. from row in rows from toy in toys select toy.Observed(row % starts + row / starts)];
        double[] mean = new double[observed.Length],
            sd = new double[observed.Length];
        var deforest = new Deforest(
            [.. Enumerable.Range(0, starts).Select(start => (double)start)],
            [.. Enumerable.Range(1, leads).Select(lead => (double)lead)]
        );

        void CrossValidate()
        {
            var hindcasts = new Hindcasts([members], observed, Cells);
            for (int start = 0; start < starts; start++)
            {
                var calibration = deforest.Fit(
                    hindcasts,
                    [.. rows.Where(row => row % starts < start || row % starts >= start + leads)]
                );
                for (int row = start; row < leads * starts; row += starts)
                {
                    calibration.Apply(row, mean.AsSpan(row * Cells), sd.AsSpan(row * Cells));
                }
            }
            if (!mean.All(double.IsFinite))
            {
                throw new InvalidOperationException("A fit did not converge, so its time means nothing.");
            }
        }
        return (Cells, CrossValidate);
    }
}
