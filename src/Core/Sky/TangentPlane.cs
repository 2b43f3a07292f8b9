namespace Gaia.Xm.Core;

/// <summary>A direction with its local east and north. At a pole, east and north are those of the meridian given.</summary>
public readonly record struct TangentPlane(Vector3D Centre, Vector3D East, Vector3D North)
{
    /// <summary>The plane at (ra, dec), in degrees.</summary>
    public static TangentPlane At(double ra, double dec)
    {
        var (sinRa, cosRa) = PortableMath.SinCosDegrees(ra);
        var (sinDec, cosDec) = PortableMath.SinCosDegrees(dec);
        return new(
            Centre: new(cosDec * cosRa, cosDec * sinRa, sinDec),
            East: new(-sinRa, cosRa, 0),
            North: new(-sinDec * cosRa, -sinDec * sinRa, cosDec));
    }

    /// <summary>Orthographic offsets from the centre, in arcseconds.</summary>
    public (double East, double North) Project(Vector3D direction) =>
        (direction.Dot(East) * Angles.ArcsecPerRadian, direction.Dot(North) * Angles.ArcsecPerRadian);

    /// <summary>The inverse of <see cref="Project"/>.</summary>
    public Vector3D DirectionAt(double eastArcsec, double northArcsec)
    {
        double east = eastArcsec * Angles.RadiansPerArcsec, north = northArcsec * Angles.RadiansPerArcsec;
        return Centre * Math.Sqrt(1 - east * east - north * north) + East * east + North * north;
    }
}
