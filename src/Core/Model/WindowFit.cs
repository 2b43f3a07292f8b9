namespace Gaia.Xm.Core;

/// <summary>Least-squares fits of Gaussian peaks, half a pixel apart, to the windows of one length.</summary>
internal sealed class WindowFit
{
    private const int FewestSamples = 5, MostSamples = 32;

    /// <summary>Gaia's line-spread function has a σ near one pixel. A hump is no point source.</summary>
    private const double SharpSigma = 0.9, SoftSigma = 1.5, HumpSigma = 3.5;

    /// <summary>
    /// A second peak counts from this share of the first one's height, 1.5 pixels away, and so much more explained.
    /// </summary>
    private const double FaintestSecondPeak = 0.15, LeastGain = 0.03;
    private const int ClosestPlaces = 3;

    private static readonly WindowFit?[] ByLength = new WindowFit[MostSamples + 1];

    private readonly int length, places;
    private readonly double[] sharp, soft, hump, sharpOverlaps, softOverlaps;

    private WindowFit(int length)
    {
        (this.length, places) = (length, 2 * length - 1);
        (sharp, soft, hump) = (Templates(SharpSigma), Templates(SoftSigma), Templates(HumpSigma));
        (sharpOverlaps, softOverlaps) = (Overlaps(sharp), Overlaps(soft));
    }

    public static WindowShape Measure(ReadOnlySpan<float> samples)
    {
        samples = samples.Slice(Math.Max(0, samples.Length - MostSamples) / 2, Math.Min(samples.Length, MostSamples));
        Span<double> signal = stackalloc double[samples.Length];
        for (int i = 0; i < samples.Length; i++)
        {
            signal[i] = samples[i];
        }

        double spread = Standardise(signal);
        return samples.Length < FewestSamples || !double.IsFinite(spread) ? default
            : spread == 0 ? WindowShape.Of(0, 0, 0, 0, 0)
            : (ByLength[samples.Length] ??= new(samples.Length)).Fit(signal);
    }

    private WindowShape Fit(ReadOnlySpan<double> signal)
    {
        Span<double> withSharp = stackalloc double[places], withSoft = stackalloc double[places];
        double humpShare = Math.Max(Correlate(hump, signal, withSoft).Share, ParabolaShare(signal));
        var (sharply, softly) = (Correlate(sharp, signal, withSharp), Correlate(soft, signal, withSoft));
        var point = sharply.Share > softly.Share ? sharply : softly;

        // Nearly every window is one plain central peak, and needs no search for two.
        (double Share, int First, int Second) pair = default;
        if (point.Share < Math.Max(0.9, humpShare) || Offset(point.Place) > 0.2)
        {
            ImprovePair(withSharp, sharpOverlaps, ref pair);
            ImprovePair(withSoft, softOverlaps, ref pair);
        }

        return WindowShape.Of(
            point.Share > humpShare ? point.Share : 0,
            Offset(point.Place),
            pair.Share > Math.Max(humpShare, point.Share) + LeastGain ? pair.Share : 0,
            Math.Min(Offset(pair.First), Offset(pair.Second)),
            pair.Second - pair.First);
    }

    private void ImprovePair(ReadOnlySpan<double> correlations, double[] overlaps, ref (double Share, int First, int Second) best)
    {
        for (int first = 0; first < places; first++)
        {
            for (int second = first + ClosestPlaces; second < places; second++)
            {
                double overlap = overlaps[first * places + second];
                double a = correlations[first] - overlap * correlations[second];
                double b = correlations[second] - overlap * correlations[first];
                if (a > FaintestSecondPeak * b && b > FaintestSecondPeak * a)
                {
                    double share = (a * correlations[first] + b * correlations[second]) / (1 - overlap * overlap);
                    best = share > best.Share ? (share, first, second) : best;
                }
            }
        }
    }

    /// <summary>What a smooth background explains by itself.</summary>
    private static double ParabolaShare(ReadOnlySpan<double> signal)
    {
        double n = signal.Length, slope = 0, curve = 0;
        for (int i = 0; i < signal.Length; i++)
        {
            double x = i - (n - 1) / 2;
            (slope, curve) = (slope + x * signal[i], curve + x * x * signal[i]);
        }

        return (12 * slope * slope + 180 * curve * curve / (n * n - 4)) / (n * (n * n - 1));
    }

    private double[] Overlaps(double[] templates)
    {
        var overlaps = new double[places * places];
        for (int place = 0; place < places; place++)
        {
            Correlate(templates, templates.AsSpan(place * length, length), overlaps.AsSpan(place * places, places));
        }

        return overlaps;
    }

    private double Offset(int place) => Math.Abs(place - (length - 1)) / (double)length;

    /// <summary>Correlates a signal with the peak at every place, and gives the best.</summary>
    private (double Share, int Place) Correlate(double[] templates, ReadOnlySpan<double> signal, Span<double> correlations)
    {
        int best = 0;
        for (int place = 0; place < places; place++)
        {
            var template = templates.AsSpan(place * length, signal.Length);
            double sum = 0;
            for (int i = 0; i < template.Length; i++)
            {
                sum += template[i] * signal[i];
            }

            correlations[place] = sum;
            best = sum > correlations[best] ? place : best;
        }

        return (correlations[best] * Math.Max(0, correlations[best]), best);
    }

    private double[] Templates(double sigma)
    {
        var templates = new double[places * length];
        for (int place = 0; place < places; place++)
        {
            var template = templates.AsSpan(place * length, length);
            for (int i = 0; i < length; i++)
            {
                double z = (i - place / 2.0) / sigma;
                template[i] = PortableMath.Exp(-z * z / 2);
            }

            Standardise(template);
        }

        return templates;
    }

    /// <summary>
    /// Takes out the mean, which is the background, and scales to unit length. Gives the length before scaling.
    /// </summary>
    private static double Standardise(Span<double> values)
    {
        double sum = 0, squares = 0;
        foreach (double value in values)
        {
            sum += value;
        }

        foreach (ref double value in values)
        {
            value -= sum / values.Length;
            squares += value * value;
        }

        double spread = Math.Sqrt(squares);
        foreach (ref double value in values)
        {
            value /= spread;
        }

        return spread;
    }
}
