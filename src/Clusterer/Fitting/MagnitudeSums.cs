using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Gaia.Xm.Clusterer;

/// <summary>The magnitudes of some detections in one band, summed both plainly and by their errors.</summary>
/// <param name="Plain">The sums of 1, m and m².</param>
/// <param name="Weighted">The sums of w, wm and wm², and of the logarithms of the errors.</param>
internal readonly record struct MagnitudeSums(Vector256<double> Plain, Vector256<double> Weighted)
{
    public int Count => (int)Plain[0];

    public double Sum => Plain[1];

    public double Mean => Sum / Plain[0];

    /// <summary>The sum of squared residuals about the mean.</summary>
    public double Scatter => Count > 1 ? Plain[2] - Sum * Sum / Plain[0] : 0;

    public double Weight => Weighted[0];

    public double WeightedMean => Weighted[1] / Weighted[0];

    public double ChiSquared => Count > 1 ? Weighted[2] - Weighted[1] * WeightedMean : 0;

    public double LogErrors => Weighted[3];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static MagnitudeSums operator +(in MagnitudeSums a, in MagnitudeSums b) =>
        new(a.Plain + b.Plain, a.Weighted + b.Weighted);

    /// <param name="sign">−1 gives what takes the magnitude out again.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static MagnitudeSums Of(in Point point, int sign = 1)
    {
        double mag = point.Mag;
        var plain = Vector256.Create(1, mag, mag * mag, 0) * sign;
        return new(plain, (plain * point.MagError.Weight).WithElement(3, sign * point.MagError.Log));
    }
}
