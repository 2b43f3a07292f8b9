using System.Runtime.Intrinsics;
using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// How a star's magnitudes scatter about their mean in each band, which is flat over a range: by their own errors if it is
/// steady, or else by one of three Gaussian laws. Each of the four is in a lane.
/// </summary>
internal sealed class MagnitudeLaw
{
    /// <summary>A law whose logarithm is lower by this much adds nothing to the mixture.</summary>
    private const double Negligible = 12, LogRootTau = 0.9189385332046727;

    private readonly LogTables logs = new();
    private readonly Vector256<double> logShares, logWidths, halfPrecisions;

    public MagnitudeLaw(XmSettings settings)
    {
        var model = settings.Likelihood;
        double steady = settings.Survey.MagErrors.Count > 0 ? model.SteadyShare : 0;
        logShares = Lanes(model.MagShares, share => PortableMath.Log(share * (1 - steady)), PortableMath.Log(steady));
        logWidths = Lanes(model.MagScatters, sigma => LogRootTau + PortableMath.Log(sigma), LogRootTau);
        halfPrecisions = Lanes(model.MagScatters, sigma => 0.5 / (sigma * sigma), 0.5);
        LogRange = PortableMath.Log(model.MagRange);
    }

    public double LogRange { get; }

    /// <summary>The log evidence of the union of two sets of magnitudes, band by band; the second may be empty.</summary>
    public double Of(ReadOnlySpan<MagnitudeSums> first, ReadOnlySpan<MagnitudeSums> second)
    {
        double plain = 0, scatter = 0, weights = 1, logErrors = 0, chiSquared = 0;
        int bands = 0, repeats = 0;
        for (int band = 0; band < first.Length; band++)
        {
            var sums = second.IsEmpty ? first[band] : first[band] + second[band];
            bands += sums.Count > 0 ? 1 : 0;
            if (sums.Count > 1)
            {
                plain += logs.Log(sums.Count) / 2;
                scatter += sums.Scatter;
                repeats += sums.Count - 1;
                weights *= sums.Weight;
                logErrors += sums.LogErrors;
                chiSquared += sums.ChiSquared;
            }
        }

        if (repeats == 0)
        {
            return -bands * LogRange;
        }

        var each = logShares - logWidths * repeats - halfPrecisions * Vector256.Create(scatter, scatter, scatter, chiSquared)
            - Vector256.Create(plain, plain, plain, logErrors + PortableMath.Log(weights) / 2);
        double most = double.MaxNative(double.MaxNative(each[0], each[1]), double.MaxNative(each[2], each[3]));
        return most - bands * LogRange
            + PortableMath.Log(Ratio(each[0] - most) + Ratio(each[1] - most) + Ratio(each[2] - most) + Ratio(each[3] - most));
    }

    private static double Ratio(double log) => log == 0 ? 1 : log < -Negligible ? 0 : PortableMath.Exp(log);

    private static Vector256<double> Lanes(IReadOnlyList<double> values, Func<double, double> of, double steady) =>
        Vector256.Create(of(values[0]), of(values[1]), of(values[2]), steady);
}
