using System.Runtime.CompilerServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Classifier;

/// <summary>The along- and across-scan axes at a detection that has a scan angle.</summary>
internal readonly struct ScanFrame
{
    /// <summary>Within this in ra and in dec, the projection's series to second order is good to a milliarcsecond.</summary>
    private const double NearDegrees = 0.1;

    private readonly double ra, dec, sinDec, cosDec, sinScan, cosScan;

    public ScanFrame(in Detection origin)
    {
        (ra, dec) = (origin.Ra, origin.Dec);
        (sinDec, cosDec) = PortableMath.SinCosDegrees(dec);
        (sinScan, cosScan) = PortableMath.SinCosDegrees(origin.ScanAngle);
    }

    /// <summary>Arcseconds from the origin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Al, double Ac) OffsetOf(in Detection detection)
    {
        double x = detection.Ra - ra, y = detection.Dec - dec;
        var (east, north) = Math.Abs(x) < NearDegrees && Math.Abs(y) < NearDegrees
            ? (3600 * x * (cosDec - sinDec * y * Angles.RadiansPerDegree),
                3600 * (y + x * x * sinDec * cosDec * (Angles.RadiansPerDegree / 2)))
            : TangentPlane.At(ra, dec).Project(detection.Direction);
        return (north * cosScan + east * sinScan, north * sinScan - east * cosScan);
    }
}
