using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>A transit of one direction, with the axes along which its detections scatter.</summary>
internal readonly struct Passage
{
    private readonly Vector3D along;

    public Passage(Transit transit, Vector3D direction) =>
        (Transit, Direction, along, ScanAngle) =
            (transit, direction, transit.AlongScan(direction), transit.ScanAngleAt(direction));

    public Transit Transit { get; }

    public Vector3D Direction { get; }

    public double ScanAngle { get; }

    /// <summary>Not quite of unit length.</summary>
    public Vector3D DirectionAt(double alArcsec, double acArcsec) =>
        Direction + along * (alArcsec * Angles.RadiansPerArcsec) + Direction.Cross(along) * (acArcsec * Angles.RadiansPerArcsec);

    /// <summary>What the other telescope shows on the same spot of the focal plane, at the same moment.</summary>
    public Passage InOtherTelescope()
    {
        var other = Transit with { FieldOfView = 1 - Transit.FieldOfView };
        other = other with { AcArcsec = Transit.AcArcsec + other.TopArcsec - Transit.TopArcsec };
        var (sin, cos) = PortableMath.SinCosDegrees(ScanningLaw.BasicAngleDegrees * (Transit.FieldOfView == 0 ? -1 : 1));
        var axis = Transit.SpinAxis.Normalized();
        var direction = along.Cross(axis) * cos + along * sin + axis * (other.AcArcsec * Angles.RadiansPerArcsec);
        return new(other, direction.Normalized());
    }
}
