using System.Numerics;
using System.Runtime.CompilerServices;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Shrinkage;

/// <summary>Centres and scales the <see cref="Terms"/> of a fit's training pairs, and then those of any other pair alike.</summary>
internal sealed class ShrinkagePredictors(HindcastShape shape, GroupedSample sample)
{
    private readonly LaneArray trainingTimes = new(shape.Rows.Length);
    private readonly LaneArray trainingForecasts = new(shape.Rows.Length);
    private readonly Vector<double>[] meanProducts = new Vector<double>[shape.Groups.Length];

    /// <summary>For each lead, the range of its training times less their groups' means.</summary>
    private readonly Vector<double>[] earliest = new Vector<double>[shape.Tilts.Length];
    private readonly Vector<double>[] latest = new Vector<double>[shape.Tilts.Length];
    private Vector<double>[] forecasts = [];

    /// <summary>How many leads have a training pair; at least 1.</summary>
    public Vector<double> Leads { get; private set; }

    public Moments[] OfGroups { get; } = new Moments[shape.Groups.Length];

    public Moments[] OfLeads { get; } = new Moments[shape.Tilts.Length];

    /// <summary>For each lead.</summary>
    public LeadScale[] Scales { get; } = new LeadScale[shape.Tilts.Length];

    /// <summary>From the start of each group's range, its training pairs' times less their mean, with 0 in the lanes that lack the pair.</summary>
    public Span<Vector<double>> TrainingTimes => trainingTimes.Span;

    /// <summary>Likewise.</summary>
    public Span<Vector<double>> TrainingForecasts => trainingForecasts.Span;

    /// <param name="pooled">The forecast at each position.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Make(Vector<double>[] pooled)
    {
        forecasts = pooled;
        Array.Clear(OfLeads);
        Array.Clear(earliest);
        Array.Clear(latest);
        var timeSquares = Vector<double>.Zero;
        var forecastSquares = Vector<double>.Zero;
        for (int group = 0; group < OfGroups.Length; group++)
        {
            Measure(group);
            ref readonly var own = ref OfGroups[group];
            OfLeads[shape.LeadOf(group)].Add(own);
            timeSquares += own.ByTime.Time;
            forecastSquares += own.ByForecast.Forecast;
        }

        var perTime = Vector.SquareRoot(Ratio(sample.Total, timeSquares));
        var perForecast = Vector.SquareRoot(Ratio(sample.Total, forecastSquares));
        var leads = Vector<double>.Zero;
        for (int lead = 0; lead < Scales.Length; lead++)
        {
            var count = Vector<double>.Zero;
            foreach (ref readonly var means in sample.Means.AsSpan(shape.GroupsOf(lead)))
            {
                count += means.Count;
            }

            leads += Counted(IsPositive(count));
            Scales[lead] = new LeadScale(OfLeads[lead], count, perTime, perForecast);
        }

        Leads = Vector.Max(leads, Vector<double>.One);
    }

    /// <summary>The forecast less its group's training mean.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> AnomalyAt(int position) =>
        Centred(forecasts[position], sample.Means[shape.GroupOf[position]].Forecast);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Terms At(int position)
    {
        int group = shape.GroupOf[position];
        int lead = shape.LeadOf(group);
        ref readonly var scale = ref Scales[lead];
        var forecast = Held(OrZero(AnomalyAt(position)) * scale.PerForecast);

        // No trend is carried beyond the starts that were seen.
        var sinceMean = OrZero(Vector.Create(shape.Times[position]) - sample.Means[group].Time);
        var time = Vector.ClampNative(sinceMean, earliest[lead], latest[lead]) * scale.PerTime;
        var meanProduct = meanProducts[group] * scale.PerTime * scale.PerForecast;
        return new Terms(time, forecast, OrZero(forecast * time - meanProduct), Held(scale.Signal(time, forecast)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Held(Vector<double> value) =>
        Vector.ClampNative(value, Vector.Create(-Extrapolation.Far), Vector.Create(Extrapolation.Far));

    /// <summary>Centres one group's training pairs, and sums their moments.</summary>
    [MethodImpl(OwnCode)]
    private void Measure(int group)
    {
        var meanTime = sample.Means[group].Time;
        var meanForecast = sample.Means[group].Forecast;
        var positions = sample.PositionsOf(group);
        var centredTimes = TrainingTimes[shape.Groups[group]][..positions.Length];
        var centredForecasts = TrainingForecasts[shape.Groups[group]][..positions.Length];
        var (isComplete, times, values) = (sample.IsComplete, shape.Times, forecasts);
        int lead = shape.LeadOf(group);
        var (first, last) = (earliest[lead], latest[lead]);
        var zero = Vector<double>.Zero;
        var (tt, ft, ff) = (zero, zero, zero);
        var (pt, pf, pp) = (zero, zero, zero);
        for (int i = 0; i < positions.Length; i++)
        {
            int position = positions[i];
            var time = isComplete[position] & (Vector.Create(times[position]) - meanTime);
            var forecast = isComplete[position] & Centred(values[position], meanForecast);
            var product = time * forecast;
            centredTimes[i] = time;
            centredForecasts[i] = forecast;
            first = Vector.MinNative(first, time);
            last = Vector.MaxNative(last, time);
            tt = Fma(time, time, tt);
            ft += product;
            ff = Fma(forecast, forecast, ff);
            pt = Fma(product, time, pt);
            pf = Fma(product, forecast, pf);
            pp = Fma(product, product, pp);
        }

        // The times and forecasts sum to 0, so centring the product changes only its own square.
        var meanProduct = Ratio(ft, sample.Means[group].Count);
        (earliest[lead], latest[lead]) = (first, last);
        meanProducts[group] = meanProduct;
        ref var moments = ref OfGroups[group];
        moments.ByTime = new RawTerms(tt, ft, pt);
        moments.ByForecast = new RawTerms(ft, ff, pf);
        moments.ByProduct = new RawTerms(pt, pf, pp - meanProduct * ft);
    }
}
