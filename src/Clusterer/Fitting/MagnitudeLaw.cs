using System.Runtime.Intrinsics;
using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>How a star's magnitudes scatter about their mean: a mixture of three Gaussian laws, one in each lane.</summary>
internal sealed class MagnitudeLaw(LikelihoodSettings settings)
{
    /// <summary>A law whose logarithm is lower by this much adds nothing to the mixture.</summary>
    private const double Negligible = 12;

    private readonly Vector256<double> logShares = Lanes(settings.MagShares, PortableMath.Log);
    private readonly Vector256<double> logWidths =
        Lanes(settings.MagScatters, sigma => PortableMath.Log(Math.Tau * sigma * sigma) / 2);
    private readonly Vector256<double> halfPrecisions = Lanes(settings.MagScatters, sigma => 0.5 / (sigma * sigma));

    /// <param name="repeats">The magnitudes, less one for each band.</param>
    /// <param name="scatter">Their sum of squared residuals about each band's mean.</param>
    public double LogLikelihood(int repeats, double scatter)
    {
        var logs = logShares - logWidths * repeats - halfPrecisions * scatter;
        double most = double.MaxNative(logs[0], double.MaxNative(logs[1], logs[2]));
        return most + PortableMath.Log(Ratio(logs[0] - most) + Ratio(logs[1] - most) + Ratio(logs[2] - most));
    }

    private static double Ratio(double log) => log == 0 ? 1 : log < -Negligible ? 0 : PortableMath.Exp(log);

    private static Vector256<double> Lanes(IReadOnlyList<double> values, Func<double, double> of) =>
        Vector256.Create(of(values[0]), of(values[1]), of(values[2]), 0);
}
