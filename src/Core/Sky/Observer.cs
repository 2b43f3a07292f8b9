using System.Runtime.CompilerServices;

namespace Gaia.Xm.Core;

/// <summary>Where the telescope is, for parallax: on the line from the Sun through the Earth. Good to about 0.01 au.</summary>
/// <param name="OrbitScale">1 on or near the Earth; 1.01 at L2.</param>
public readonly record struct Observer(double OrbitScale)
{
    private const int Steps = 512;
    private const double SiderealYearDays = 365.256363;

    // The orbit repeats, so one tabulated year serves every date; interpolation costs 2e-5 au.
    private static readonly Vector3D[] Orbit = Tabulate();

    /// <summary>The barycentric position at a time in days since J2010.0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3D PositionAu(double time)
    {
        double place = time * (Steps / SiderealYearDays), floor = Math.Floor(place);
        int step = (int)floor & (Steps - 1);
        var before = Orbit[step];
        return (before + (Orbit[step + 1] - before) * (place - floor)) * OrbitScale;
    }

    private static Vector3D[] Tabulate()
    {
        const double Eccentricity = 0.01671, AnomalyAtZero = 357.44, SunPerigeeLongitude = 282.97, Obliquity = 23.4392794;
        var (sinTilt, cosTilt) = PortableMath.SinCosDegrees(Obliquity);
        var orbit = new Vector3D[Steps + 1];
        for (int step = 0; step <= Steps; step++)
        {
            double anomaly = AnomalyAtZero + 360.0 * step / Steps;
            var (sinM, cosM) = PortableMath.SinCosDegrees(anomaly);
            double centre = Eccentricity * sinM * (2 + 2.5 * Eccentricity * cosM) / Angles.RadiansPerDegree;
            var (sin, cos) = PortableMath.SinCosDegrees(SunPerigeeLongitude + anomaly + centre);
            orbit[step] = new Vector3D(cos, sin * cosTilt, sin * sinTilt) * -(1 - Eccentricity * cosM);
        }

        return orbit;
    }
}
