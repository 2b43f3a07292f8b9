namespace Gaia.Xm.Core;

/// <summary>The <c>reason</c> of a rejected detection. The numbers are stored, so they never change.</summary>
public enum RejectReason : byte
{
    None = 0,
    BrightSource = 1,
    VeryBrightSource = 2,
    Phantom = 3,
    CosmicRay = 4,
    Planet = 5,
    OddProfile = 6,
    Attitude = 7,
    Cluster = 8,
    Invalid = 9,

    /// <summary>A time and a limit, with no position.</summary>
    NonDetection = 10,

    /// <summary>Its group is past a limit that bounds the work on one group.</summary>
    Unsolved = 11,
}
