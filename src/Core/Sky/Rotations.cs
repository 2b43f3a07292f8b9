namespace Gaia.Xm.Core;

/// <summary>Right-handed turns of a vector about the axes, in degrees.</summary>
[Experimental("GaiaXmInternal")]
public static class Rotations
{
    public static Vector3D TurnedAboutX(this Vector3D v, double degrees)
    {
        var (sin, cos) = PortableMath.SinCosDegrees(degrees);
        return new(v.X, v.Y * cos - v.Z * sin, v.Y * sin + v.Z * cos);
    }

    public static Vector3D TurnedAboutY(this Vector3D v, double degrees)
    {
        var (sin, cos) = PortableMath.SinCosDegrees(degrees);
        return new(v.Z * sin + v.X * cos, v.Y, v.Z * cos - v.X * sin);
    }

    public static Vector3D TurnedAboutZ(this Vector3D v, double degrees)
    {
        var (sin, cos) = PortableMath.SinCosDegrees(degrees);
        return new(v.X * cos - v.Y * sin, v.X * sin + v.Y * cos, v.Z);
    }
}
