using System.Runtime.CompilerServices;

namespace Gaia.Xm.Core;

/// <summary>A source's path on the sky. A missing motion or parallax moves it nowhere; radial velocity is ignored.</summary>
public readonly struct Track
{
    private readonly Vector3D origin, radiansPerDay;
    private readonly double epoch, parallaxRadians;

    public Track(in Source source)
    {
        var plane = TangentPlane.At(source.Ra, source.Dec);
        origin = plane.Centre;
        epoch = MissionTime.FromJulianYear(source.RefEpoch);
        radiansPerDay = source.HasMotion
            ? (plane.East * source.PmRa + plane.North * source.PmDec) * (Angles.RadiansPerMas / MissionTime.DaysPerYear)
            : default;
        parallaxRadians = double.IsNaN(source.Parallax) ? 0 : source.Parallax * Angles.RadiansPerMas;
    }

    /// <summary>The direction from the barycentre, at a time in days since J2010.0.</summary>
    public Vector3D MeanAt(double time) => (origin + radiansPerDay * (time - epoch)).Normalized();

    /// <summary>The direction in which the observer sees the source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3D At(double time, Observer observer) =>
        (origin + radiansPerDay * (time - epoch) - observer.PositionAu(time) * parallaxRadians).Normalized();

    /// <summary>
    /// The most, in radians, that <see cref="At"/> strays from <see cref="MeanAt"/> of a time so many days away.
    /// </summary>
    public double WanderRadians(double days) => radiansPerDay.Length * days + Math.Abs(parallaxRadians) * 1.1;
}
