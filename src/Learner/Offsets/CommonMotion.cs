using Gaia.Xm.Core;
using static Gaia.Xm.Clusterer.Lengths;

namespace Gaia.Xm.Learner;

/// <summary>
/// What all the stars of a field do together cannot be told from offsets. So the steady part of the offsets, a place, a motion
/// and a plain parallax, is taken off them and left to the stars.
/// </summary>
internal static class CommonMotion
{
    /// <summary>If the offsets alone would make a faster common motion than this, it must be plain to be believed.</summary>
    private const double HarmlessMotionArcsec = 0.1;

    private const double OutlierSigmas = 4, PlainSigmas = 4.5;

    /// <summary>As the stiffness of a line: all but no prior on its motion.</summary>
    private const double Free = 1e-9;

    public static void LeaveMotion(List<FittedExposure> field)
    {
        // Medians first, which a badly shifted exposure cannot pull; then least squares on the rest.
        var few = field.Where((_, index) => index % (field.Count / 32 + 1) == 0).ToList();
        var pairs = few.SelectMany(a => few.Where(b => b.Years > a.Years).Select(b => (A: a, B: b))).ToList();
        double u = pairs.Median(pair => (pair.B.East - pair.A.East) / (pair.B.Years - pair.A.Years));
        double v = pairs.Median(pair => (pair.B.North - pair.A.North) / (pair.B.Years - pair.A.Years));
        var (still, moving) = (Inliers(field, 0, 0), Inliers(field, u, v));
        var (inliers, spread) = moving.Spread < still.Spread / 2 && field.Count > OffsetFit.FewestExposures ? moving : still;
        var line = default(LineSums);
        foreach (var exposure in inliers)
        {
            line.Add(exposure.Years, exposure.East, exposure.North, 1 / (exposure.Variance + spread * spread));
        }

        var (x0, y0) = line.At(0, Free);
        var (x1, y1) = line.At(1, Free);
        double speed = Math.Sqrt(Squared(x1 - x0, y1 - y0)), error = 1 / Math.Sqrt(line.Leverage);
        bool believed = error < HarmlessMotionArcsec || speed > PlainSigmas * error;
        foreach (var exposure in field)
        {
            var (x, y) = line.At(exposure.Years, believed ? Free : double.PositiveInfinity);
            (exposure.East, exposure.North) = (exposure.East - x, exposure.North - y);
        }
    }

    /// <param name="observers">For each exposure, the observer's position on the plane, in au.</param>
    public static void LeaveParallax(List<FittedExposure> field, List<(double X, double Y)> observers)
    {
        var line = default(LineSums);
        for (int i = 0; i < field.Count; i++)
        {
            line.Add(field[i].Years, observers[i].X, observers[i].Y, 1);
        }

        // The parallax factors, less the part of them that passes for a place and a motion.
        var factors = new (double X, double Y)[field.Count];
        double product = 0, leverage = 0, squares = 0;
        for (int i = 0; i < field.Count; i++)
        {
            var steady = line.At(field[i].Years, Free);
            var (x, y) = factors[i] = (steady.X - observers[i].X, steady.Y - observers[i].Y);
            product = product + field[i].East * x + field[i].North * y;
            leverage = leverage + x * x + y * y;
            squares += Squared(field[i].East, field[i].North);
        }

        double parallax = product / leverage, explained = parallax * product;
        bool plain = explained * (2 * field.Count - 5) > PlainSigmas * PlainSigmas * (squares - explained);
        if (field.Count > 2 * OffsetFit.FewestExposures && parallax > 0 && plain)
        {
            for (int i = 0; i < field.Count; i++)
            {
                field[i].East -= parallax * factors[i].X;
                field[i].North -= parallax * factors[i].Y;
            }
        }
    }

    /// <summary>
    /// The exposures that lie near the median once a motion is taken off, and their scatter in each coordinate.
    /// </summary>
    private static (List<FittedExposure> Inliers, double Spread) Inliers(List<FittedExposure> field, double u, double v)
    {
        double x = field.Median(exposure => exposure.East - u * exposure.Years);
        double y = field.Median(exposure => exposure.North - v * exposure.Years);
        double variance = field.Median(Misfit) / Quantiles.MedianSquaredOffset;
        var near = field.FindAll(exposure => Misfit(exposure) <= OutlierSigmas * OutlierSigmas * (variance + exposure.Variance));
        return (near, Math.Sqrt(variance));

        double Misfit(FittedExposure exposure) =>
            Squared(exposure.East - u * exposure.Years - x, exposure.North - v * exposure.Years - y);
    }
}
