using System.Runtime.CompilerServices;

namespace Gaia.Xm.Core;

/// <summary>A vector on ICRS axes. Directions are unit vectors, which have no seam at ra 0 and no trouble at the poles.</summary>
public readonly record struct Vector3D(double X, double Y, double Z)
{
    public double LengthSquared => X * X + Y * Y + Z * Z;

    public double Length => Math.Sqrt(LengthSquared);

    public static Vector3D operator +(Vector3D a, Vector3D b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vector3D operator -(Vector3D a, Vector3D b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vector3D operator *(Vector3D a, double k) => new(a.X * k, a.Y * k, a.Z * k);

    /// <summary>The direction of (ra, dec), in degrees. Any ra will do.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3D FromRaDec(double ra, double dec)
    {
        var (sinRa, cosRa) = PortableMath.SinCosDegrees(ra);
        var (sinDec, cosDec) = PortableMath.SinCosDegrees(dec);
        return new(cosDec * cosRa, cosDec * sinRa, sinDec);
    }

    /// <summary>Degrees, with ra in [0, 360), and 0 at a pole. The length does not matter.</summary>
    public (double Ra, double Dec) ToRaDec() =>
        (Angles.WrapRa(PortableMath.Atan2Degrees(Y, X)), PortableMath.Atan2Degrees(Z, Math.Sqrt(X * X + Y * Y)));

    public double Dot(Vector3D other) => X * other.X + Y * other.Y + Z * other.Z;

    public Vector3D Cross(Vector3D other) => new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    public Vector3D Normalized() => this * (1 / Length);

    /// <summary>The chord between two directions, in arcseconds: the angle, to a part in 10⁸ up to 100″.</summary>
    public double ArcsecTo(Vector3D other) => (this - other).Length * Angles.ArcsecPerRadian;
}
