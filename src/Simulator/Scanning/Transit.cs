using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>One passage of a direction through a field of view.</summary>
/// <param name="Time">Days since J2010.0, in TCB.</param>
/// <param name="FieldOfView">0 for the preceding telescope, 1 for the following.</param>
/// <param name="AcArcsec">The across-scan field angle, positive towards the spin axis.</param>
internal readonly record struct Transit(double Time, int FieldOfView, double AcArcsec, Vector3D SpinAxis)
{
    private const int Rows = 7, FirstPixel = 14, Pixels = 1966;

    /// <summary>The across-scan span of the telescope. Row 1 is at the top.</summary>
    public double TopArcsec => FieldOfView == 0 ? 1019 : 1451;

    public double BottomArcsec => FieldOfView == 0 ? -1456 : -1020;

    public bool IsInField => AcArcsec > BottomArcsec && AcArcsec < TopArcsec;

    /// <summary>The unit vector along which the scan passes over a direction.</summary>
    public Vector3D AlongScan(Vector3D direction) => SpinAxis.Cross(direction).Normalized();

    /// <summary>Degrees, from −180 to 180: 0 towards north, 90 towards east.</summary>
    public double ScanAngleAt(Vector3D direction)
    {
        var along = SpinAxis.Cross(direction);
        return PortableMath.Atan2Degrees(direction.X * along.Y - direction.Y * along.X, along.Z);
    }

    /// <summary>The passage of a point so far away, along and across scan.</summary>
    public Transit Shifted(double alArcsec, double acArcsec) => this with
    {
        Time = Time + alArcsec / (GaiaTransit.ArcsecPerSecond * MissionTime.SecondsPerDay),
        AcArcsec = AcArcsec + acArcsec,
    };

    /// <summary>The fields of the identifier; null outside the field, and between two rows of CCDs.</summary>
    public GaiaTransit? OnFocalPlane()
    {
        double rows = (TopArcsec - AcArcsec) / (TopArcsec - BottomArcsec) * Rows;
        int row = (int)rows;
        double pixel = Pixels / 2.0 - (rows - row - 0.5) * (TopArcsec - BottomArcsec) / Rows * (1000 / GaiaTransit.AcPixelMas);
        long ticks = (long)(MissionTime.ToRevolutions(Time) * (21600 / GaiaTransit.SecondsPerTick));
        return IsInField && pixel is >= 0 and < Pixels ? new(ticks, FieldOfView, row + 1, FirstPixel + (int)pixel) : null;
    }
}
