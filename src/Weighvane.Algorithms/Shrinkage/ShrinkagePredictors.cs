using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Weighvane.Algorithms.Kernels;
using static Weighvane.Algorithms.Kernels.Lanes;

namespace Weighvane.Algorithms.Shrinkage;

/// <summary>Scales the <see cref="Terms"/> of a fit's training pairs, and then those of any other pair alike.</summary>
internal sealed class ShrinkagePredictors(HindcastShape shape, GroupedSample sample, PooledAnomalies anomalies)
{
    /// <summary>A lead with fewer training pairs gets its mean bias alone.</summary>
    private const double FewestPairs = 5;

    /// <summary>A detrended forecast under this is rounding.</summary>
    private const double NoSignal = 1e-6;

    private readonly LaneArray times = new(shape.Rows.Length);
    private readonly LaneArray training = new(shape.Rows.Length * Terms.Count);
    private readonly LeadScale[] scales = new LeadScale[shape.Tilts.Length];
    private readonly Vector<double>[] meanProducts = new Vector<double>[shape.Groups.Length];

    /// <summary>How many leads have a training pair; at least 1.</summary>
    public Vector<double> Leads { get; private set; }

    /// <summary>For each position, with 0 in the lanes that do not train on it.</summary>
    public Span<Terms> Training => MemoryMarshal.Cast<Vector<double>, Terms>(training.Span);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Make()
    {
        var perTime = Ratio(Vector<double>.One, sample.Centre(shape.Times, times.Span));
        var perForecast = Ratio(Vector<double>.One, anomalies.Size);
        var leads = Vector<double>.Zero;
        for (int lead = 0; lead < scales.Length; lead++)
        {
            var count = Vector<double>.Zero;
            foreach (var own in sample.Counts.AsSpan(shape.GroupsOf(lead)))
            {
                count += own;
            }

            leads += Counted(IsPositive(count));
            var hasTerms = IsAtMost(Vector.Create(FewestPairs), count);
            scales[lead].PerTime = hasTerms & perTime;
            scales[lead].PerForecast = hasTerms & perForecast;
            Standardise(lead);
            Detrend(lead, count);
            Finish(lead);
        }

        Leads = Vector.Max(leads, Vector<double>.One);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Terms At(int position)
    {
        ref readonly var scale = ref scales[position / shape.Starts];
        var forecast = Held(OrZero(anomalies.Values[position]) * scale.PerForecast);

        // No trend is carried beyond the starts that were seen.
        var time = Vector.ClampNative(OrZero(times.Span[position]) * scale.PerTime, scale.Earliest, scale.Latest);
        return new Terms
        {
            Time = time,
            Forecast = forecast,
            Product = OrZero(Centred(forecast * time, meanProducts[shape.GroupOf[position]])),
            Signal = Held((forecast - scale.Trend * time) * scale.PerSignal),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Held(Vector<double> value) =>
        Vector.ClampNative(value, Vector.Create(-Extrapolation.Far), Vector.Create(Extrapolation.Far));

    /// <summary>Writes one lead's times and forecasts, and measures the trend.</summary>
    [MethodImpl(OwnCode)]
    private void Standardise(int lead)
    {
        ref var scale = ref scales[lead];
        var perTime = scale.PerTime;
        var perForecast = scale.PerForecast;
        var earliest = Vector<double>.Zero;
        var latest = Vector<double>.Zero;
        var together = Vector<double>.Zero;
        var timeSquares = Vector<double>.Zero;
        var groups = shape.GroupsOf(lead);
        for (int group = groups.Start.Value; group < groups.End.Value; group++)
        {
            var terms = Training[shape.Groups[group]];
            var used = sample.Used[shape.Groups[group]][..terms.Length];
            var ownTimes = times.Span[shape.Groups[group]][..terms.Length];
            var forecasts = anomalies.Values[shape.Groups[group]][..terms.Length];
            var products = Vector<double>.Zero;
            for (int i = 0; i < terms.Length; i++)
            {
                var time = used[i] & Held(ownTimes[i] * perTime);
                var forecast = used[i] & Held(OrZero(forecasts[i]) * perForecast);
                terms[i].Time = time;
                terms[i].Forecast = forecast;
                earliest = Vector.MinNative(earliest, time);
                latest = Vector.MaxNative(latest, time);
                products = Fma(time, forecast, products);
                timeSquares = Fma(time, time, timeSquares);
            }

            meanProducts[group] = products / sample.Counts[group];
            together += products;
        }

        scale.Earliest = earliest;
        scale.Latest = latest;
        scale.Trend = Ratio(together, timeSquares);
    }

    /// <summary>Writes one lead's signals, still unscaled.</summary>
    [MethodImpl(OwnCode)]
    private void Detrend(int lead, Vector<double> count)
    {
        var trend = scales[lead].Trend;
        var (squares, otherSquares) = (Vector<double>.Zero, Vector<double>.Zero);
        foreach (ref var terms in Training[shape.OfLead(lead)])
        {
            var rest = terms.Forecast - trend * terms.Time;
            terms.Signal = rest;
            (squares, otherSquares) = (otherSquares, Fma(rest, rest, squares));
        }

        var size = Vector.SquareRoot(Ratio(squares + otherSquares, count - Vector.Create(2.0)));
        scales[lead].PerSignal = IsAbove(size, Vector.Create(NoSignal)) & (Vector<double>.One / size);
    }

    /// <summary>Writes one lead's products, and scales its signals.</summary>
    [MethodImpl(OwnCode)]
    private void Finish(int lead)
    {
        var perSignal = scales[lead].PerSignal;
        var groups = shape.GroupsOf(lead);
        for (int group = groups.Start.Value; group < groups.End.Value; group++)
        {
            var meanProduct = meanProducts[group];
            var own = Training[shape.Groups[group]];
            var used = sample.Used[shape.Groups[group]][..own.Length];
            for (int i = 0; i < own.Length; i++)
            {
                ref var terms = ref own[i];
                terms.Product = used[i] & Centred(terms.Forecast * terms.Time, meanProduct);
                terms.Signal = Held(terms.Signal * perSignal);
            }
        }
    }

    /// <summary>The factors that standardise one lead's terms, the range of its standardised times, and its forecasts' trend.</summary>
    private struct LeadScale
    {
        public Vector<double> PerTime;
        public Vector<double> PerForecast;
        public Vector<double> PerSignal;
        public Vector<double> Earliest;
        public Vector<double> Latest;
        public Vector<double> Trend;
    }
}
