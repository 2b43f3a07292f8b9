using Gaia.Xm.Core;

namespace Gaia.Xm.Classifier;

/// <summary>The along- and across-scan axes at a detection that has a scan angle.</summary>
internal readonly struct ScanFrame
{
    private readonly Vector3D along, across;

    public ScanFrame(in Detection origin)
    {
        var plane = TangentPlane.At(origin.Ra, origin.Dec);
        var (sin, cos) = PortableMath.SinCosDegrees(origin.ScanAngle);
        along = (plane.North * cos + plane.East * sin) * Angles.ArcsecPerRadian;
        across = (plane.North * sin - plane.East * cos) * Angles.ArcsecPerRadian;
    }

    /// <summary>Arcseconds from the origin.</summary>
    public (double Al, double Ac) OffsetOf(in Detection detection)
    {
        var direction = detection.Direction;
        return (direction.Dot(along), direction.Dot(across));
    }
}
