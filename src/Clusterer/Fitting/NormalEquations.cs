using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// The summed normal equations of some detections in position, motion and parallax, so that a merge is an addition. With W
/// a detection's weight matrix, z its position, p its parallax factors and t its time, the lanes hold the sums named below.
/// Every operation is lane by lane, so the bits are the same on any processor.
/// </summary>
internal struct NormalEquations
{
    /// <summary>(Wxx, Wxy, Wyy, (Wxx + Wyy) t²), and the same times t and t².</summary>
    public Vector256<double> W, Wt, Wtt;

    /// <summary>(Wz, Wp), and the same times t.</summary>
    public Vector256<double> Wzp, Wzpt;

    /// <summary>(zᵀWz, pᵀWz, pᵀWp, 0).</summary>
    public Vector256<double> Squares;

    /// <summary>The weighted mean position.</summary>
    public readonly (double X, double Y) Centre
    {
        get
        {
            double scale = 1 / (W[0] * W[2] - W[1] * W[1]);
            return ((W[2] * Wzp[0] - W[1] * Wzp[1]) * scale, (W[0] * Wzp[1] - W[1] * Wzp[0]) * scale);
        }
    }

    /// <summary>The variance of <see cref="Centre"/>, in each coordinate.</summary>
    public readonly double CentreVariance => 2 / (W[0] + W[2]);

    public readonly double MeanYears => (Wt[0] + Wt[2]) / (W[0] + W[2]);

    /// <summary>
    /// The weight with which the times test a motion, in years² over arcsec²: what is left once they are drawn together into two
    /// visits, which any motion would fit.
    /// </summary>
    public readonly double MotionTest
    {
        get
        {
            double weight = W[0] + W[2], t = MeanYears, t2 = W[3] / weight, t3 = Wt[3] / weight, t4 = Wtt[3] / weight;
            double m2 = t2 - t * t, m3 = t3 - 3 * t * t2 + 2 * t * t * t;
            double m4 = t4 - 4 * t * t3 + 6 * t * t * t2 - 3 * t * t * t * t;
            return m2 > 1e-7 ? weight / 2 * (m4 - m3 * m3 / m2 - m2 * m2) / (4 * m2) : 0;
        }
    }

    /// <param name="weight">1 for an ordinary detection and less for a stray; the negative takes it out again.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Point point, double weight)
    {
        double wxx = point.Wxx * weight, wxy = point.Wxy * weight, wyy = point.Wyy * weight;
        double zx = wxx * point.X + wxy * point.Y, zy = wxy * point.X + wyy * point.Y;
        double px = wxx * point.ParallaxX + wxy * point.ParallaxY, py = wxy * point.ParallaxX + wyy * point.ParallaxY;
        var w = Vector256.Create(wxx, wxy, wyy, (wxx + wyy) * point.Years * point.Years);
        var wzp = Vector256.Create(zx, zy, px, py);
        var t = Vector256.Create(point.Years);
        W += w;
        Wt += w * t;
        Wtt += w * t * t;
        Wzp += wzp;
        Wzpt += wzp * t;
        Squares += Vector256.Create(
            zx * point.X + zy * point.Y, px * point.X + py * point.Y, px * point.ParallaxX + py * point.ParallaxY, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in NormalEquations other)
    {
        W += other.W;
        Wt += other.Wt;
        Wtt += other.Wtt;
        Wzp += other.Wzp;
        Wzpt += other.Wzpt;
        Squares += other.Squares;
    }

    /// <summary>The same detections with every weight multiplied.</summary>
    public readonly NormalEquations Times(double weight) => new()
    {
        W = W * weight,
        Wt = Wt * weight,
        Wtt = Wtt * weight,
        Wzp = Wzp * weight,
        Wzpt = Wzpt * weight,
        Squares = Squares * weight,
    };
}
