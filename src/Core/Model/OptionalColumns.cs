namespace Gaia.Xm.Core;

/// <summary>The optional values that some detection of a data set has. The numbers are stored, so they never change.</summary>
[Flags]
public enum OptionalColumns
{
    None = 0,
    TransitId = 1,
    Mag = 2,
    ScanAngle = 4,
    Band = 8,
    SmSaturated = 16,
    AfMag = 32,
    WindowAl = 64,
    UsableWindows = 128,
    AttitudeError = 256,

    /// <summary>Some detection came without a <c>transit_id</c>.</summary>
    HashedId = 512,

    MagError = 1024,

    /// <summary>The hashes are of whole rows, and not only of their time, position and band.</summary>
    HashOfAllCells = 1 << 20,
}
