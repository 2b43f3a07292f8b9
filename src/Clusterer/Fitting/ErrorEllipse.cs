using System.Runtime.CompilerServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>Turns a detection's errors into a weight matrix on the tangent plane.</summary>
internal sealed class ErrorEllipse(XmSettings settings)
{
    // Beyond these bounds, in square arcseconds, the normal equations would lose their digits.
    private const double LeastVariance = 1e-8, MostVariance = 3600, LeastVarianceRatio = 1e-6;

    /// <summary>A turn of north, in radians, that is too small to matter to an error ellipse.</summary>
    private const double NegligibleTurn = 1e-4;

    private readonly ErrorModel errors = new(settings);
    private readonly double usualMagVariance = settings.Likelihood.MagScatters[0] * settings.Likelihood.MagScatters[0];

    /// <param name="point">Its position must be set.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Weigh(ref Point point, in Detection detection, in TangentPlane plane)
    {
        var (al, ac, mag) = errors.VariancesOf(detection);
        (al, ac, point.MagError) = (al * 1e-6, ac * 1e-6, new(double.IsNaN(mag) ? usualMagVariance : mag));
        double major = double.MinNative(double.MaxNative(double.MaxNative(al, ac), LeastVariance), MostVariance);
        point.Error = MathF.Sqrt((float)major);
        float angle = detection.Has(DetectionTraits.EquatorialErrors) ? 0 : detection.ScanAngle;
        if (!float.IsFinite(angle))
        {
            point.Wxx = point.Wyy = 1 / major;
            point.Wxy = 0;
            return;
        }

        var (sin, cos) = PortableMath.SinCosDegrees(angle);
        if ((Math.Abs(point.X) + Math.Abs(point.Y)) * Angles.RadiansPerArcsec > NegligibleTurn * plane.North.Z)
        {
            (sin, cos) = Turned(sin, cos, detection, plane);
        }

        double least = double.MaxNative(LeastVariance, major * LeastVarianceRatio);
        double alWeight = 1 / double.MinNative(double.MaxNative(al, least), major);
        double acWeight = 1 / double.MinNative(double.MaxNative(ac, least), major);
        point.Wxx = alWeight * sin * sin + acWeight * cos * cos;
        point.Wxy = (alWeight - acWeight) * sin * cos;
        point.Wyy = alWeight * cos * cos + acWeight * sin * sin;
    }

    /// <summary>A scan angle counts from the detection's own north, which near a pole is not the plane's.</summary>
    private static (double Sin, double Cos) Turned(double sin, double cos, in Detection detection, in TangentPlane plane)
    {
        var local = TangentPlane.At(detection.Ra, detection.Dec);
        var scanning = local.East * sin + local.North * cos;
        return (scanning.Dot(plane.East), scanning.Dot(plane.North));
    }
}
