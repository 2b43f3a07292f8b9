using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// Normal equations solved under all the priors at once, one in each lane. The position, whose prior is flat, is eliminated
/// first; what is left, in the motion (u, v) and the parallax p, is factored as L D Lᵀ.
/// </summary>
internal readonly struct Posterior
{
    /// <summary>A prior whose χ² is worse by this much adds nothing to the mixture.</summary>
    private const double Negligible = 100;

    // The mean position, its covariance, and how far it shifts for a unit of u, v and p.
    private readonly double x, y, cxx, cxy, cyy, xu, xv, xp, yu, yv, yp;
    private readonly Vector256<double> lvu, lpu, lpv, inverseU, inverseV, inverseP, gu, gv, gp;
    private readonly double mixture, distantHeight;
    private readonly Vector256<double> chiSquareds;

    public Posterior(in NormalEquations sums, MotionPriors priors)
    {
        double scale = 1 / (sums.W[0] * sums.W[2] - sums.W[1] * sums.W[1]);
        (cxx, cxy, cyy) = (sums.W[2] * scale, -sums.W[1] * scale, sums.W[0] * scale);
        double txx = sums.Wt[0], txy = sums.Wt[1], tyy = sums.Wt[2];
        double zx = sums.Wzp[0], zy = sums.Wzp[1], px = sums.Wzp[2], py = sums.Wzp[3];
        (x, y) = (cxx * zx + cxy * zy, cxy * zx + cyy * zy);
        (xu, yu) = (cxx * txx + cxy * txy, cxy * txx + cyy * txy);
        (xv, yv) = (cxx * txy + cxy * tyy, cxy * txy + cyy * tyy);
        (xp, yp) = (cxx * px + cxy * py, cxy * px + cyy * py);

        var uv = Vector256.Create(sums.Wtt[1] - txx * xv - txy * yv);
        var up = Vector256.Create(sums.Wzpt[2] - txx * xp - txy * yp);
        inverseU = Inverse(Vector256.Create(sums.Wtt[0] - txx * xu - txy * yu), priors.MotionPrecision);
        (lvu, lpu) = (uv * inverseU, up * inverseU);
        var vp = Vector256.Create(sums.Wzpt[3] - txy * xp - tyy * yp) - lvu * up;
        inverseV = Inverse(Vector256.Create(sums.Wtt[2] - txy * xv - tyy * yv) - lvu * uv, priors.MotionPrecision);
        lpv = vp * inverseV;
        inverseP = Inverse(Vector256.Create(sums.Squares[2] - px * xp - py * yp) - lpu * up - lpv * vp, priors.ParallaxPrecision);
        gu = Vector256.Create(sums.Wzpt[0] - txx * x - txy * y);
        gv = Vector256.Create(sums.Wzpt[1] - txy * x - tyy * y) - lvu * gu;
        gp = Vector256.Create(sums.Squares[1] - px * x - py * y) - lpu * gu - lpv * gv;

        var explained = gu * gu * inverseU + gv * gv * inverseV + gp * gp * inverseP;
        var heights = priors.Height * Vector256.Sqrt(inverseU * inverseV * inverseP * scale);
        double most = double.MaxNative(explained[0], double.MaxNative(explained[1], explained[2]));
        double distant = Term(heights[0], explained[0] - most), nearby = Term(heights[1], explained[1] - most);
        double fast = Term(heights[2], explained[2] - most);
        Likeliest = distant >= nearby && distant >= fast ? 0 : nearby >= fast ? 1 : 2;
        mixture = distant + nearby + fast;
        double unmoved = sums.Squares[0] - zx * x - zy * y;
        (ChiSquared, chiSquareds, distantHeight) = (unmoved - most, Vector256.Create(unmoved) - explained, heights[0]);
    }

    /// <summary>The prior with the most evidence.</summary>
    public int Likeliest { get; }

    public PlaneTrack LikeliestTrack => Solve(Likeliest);

    /// <summary>The least that any prior leaves.</summary>
    public double ChiSquared { get; }

    /// <summary>
    /// The marginal likelihood, but for each detection's <see cref="Point.LogPeakDensity"/>, which no merge changes.
    /// </summary>
    public double LogEvidence => PortableMath.Log(Math.Tau * mixture) - ChiSquared / 2;

    /// <summary>The same, were there only distant stars.</summary>
    public double DistantLogEvidence => PortableMath.Log(Math.Tau * distantHeight) - DistantChiSquared / 2;

    public double DistantChiSquared => chiSquareds[MotionPriors.Distant];

    /// <summary>What a fit with no prior leaves.</summary>
    public double ChiSquaredOf(Freedom freedom)
    {
        const int Flat = MotionPriors.Flat;
        var (du, dv, dp) = InversePivots(Flat, freedom);
        return chiSquareds[Flat] + gu[Flat] * gu[Flat] * (inverseU[Flat] - du) + gv[Flat] * gv[Flat] * (inverseV[Flat] - dv)
            + gp[Flat] * gp[Flat] * (inverseP[Flat] - dp);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PlaneTrack Solve(int prior, Freedom freedom = Freedom.Parallax)
    {
        var (du, dv, dp) = InversePivots(prior, freedom);
        double p = gp[prior] * dp, v = gv[prior] * dv - lpv[prior] * p, u = gu[prior] * du - lvu[prior] * v - lpu[prior] * p;
        return new(x - xu * u - xv * v - xp * p, y - yu * u - yv * v - yp * p, u, v, p);
    }

    /// <summary>The error of a linear combination of the five parameters, whose coefficients are given as a track.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ErrorOf(in PlaneTrack a, int prior, Freedom freedom) => Math.Sqrt(CovarianceOf(a, a, prior, freedom));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double CovarianceOf(in PlaneTrack a, in PlaneTrack b, int prior, Freedom freedom)
    {
        var (du, dv, dp) = InversePivots(prior, freedom);
        var (au, av, ap) = Reduced(a, prior);
        var (bu, bv, bp) = Reduced(b, prior);
        return a.X * b.X * cxx + (a.X * b.Y + a.Y * b.X) * cxy + a.Y * b.Y * cyy + au * bu * du + av * bv * dv + ap * bp * dp;
    }

    /// <summary>Rounding can leave the data's information a little below zero.</summary>
    private static Vector256<double> Inverse(Vector256<double> information, Vector256<double> precision) =>
        Vector256<double>.One / (Vector256.MaxNative(information, Vector256<double>.Zero) + precision);

    private static double Term(double height, double shortfall) =>
        shortfall == 0 ? height : shortfall < -Negligible ? 0 : height * PortableMath.Exp(shortfall / 2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double U, double V, double P) Reduced(in PlaneTrack a, int prior)
    {
        double u = a.MotionX - a.X * xu - a.Y * yu, v = a.MotionY - a.X * xv - a.Y * yv - lvu[prior] * u;
        return (u, v, a.Parallax - a.X * xp - a.Y * yp - lpu[prior] * u - lpv[prior] * v);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double U, double V, double P) InversePivots(int prior, Freedom freedom) => freedom switch
    {
        Freedom.Position => (0, 0, 0),
        Freedom.Motion => (inverseU[prior], inverseV[prior], 0),
        _ => (inverseU[prior], inverseV[prior], inverseP[prior]),
    };
}

/// <summary>The last of the parameters that are fitted; the later ones are held at zero.</summary>
internal enum Freedom
{
    Position,
    Motion,
    Parallax,
}
