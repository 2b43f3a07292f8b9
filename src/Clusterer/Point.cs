using System.Runtime.CompilerServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>A detection on its group's tangent plane. Lengths are arcseconds; x is east and y is north.</summary>
internal struct Point
{
    public double X, Y;

    /// <summary>From the middle of the group's span of time.</summary>
    public double Years;

    /// <summary>The offset that a parallax of one arcsecond gives.</summary>
    public double ParallaxX, ParallaxY;

    /// <summary>The inverse of the position's covariance.</summary>
    public double Wxx, Wxy, Wyy;

    /// <summary>The larger of its two errors.</summary>
    public float Error;

    public float Mag, ScanAngle;

    /// <summary>The scatter of its magnitude, if its star is steady.</summary>
    public MagnitudeError MagError;

    /// <summary>The number of its band within the group, or −1 if its magnitude is not to be compared.</summary>
    public int Band;

    public int Scan;

    /// <summary>The point whose cluster it follows, if its role says so.</summary>
    public int Partner;

    public Role Role;

    public Quality Quality;

    /// <summary>The logarithm of the peak of its error distribution, per square arcsecond.</summary>
    public readonly double LogPeakDensity => PortableMath.Log(Math.Sqrt(Wxx * Wyy - Wxy * Wxy) / Math.Tau);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly PlaneBox Within(double sigmas) => PlaneBox.Around(X, Y, sigmas * Error);

    /// <summary>The squared length of an offset, in units of its errors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double ChiSquared(double dx, double dy) => Wxx * dx * dx + 2 * Wxy * dx * dy + Wyy * dy * dy;
}

internal enum Role : byte
{
    /// <summary>It enters the search.</summary>
    Sound,

    /// <summary>The fainter of a double detection: it follows its partner, unless a neighbour takes it.</summary>
    Double,

    /// <summary>In a spike region: rejected, unless a star rescues it.</summary>
    Suspect,

    /// <summary>One more measurement of a star that its scan already has: it follows its partner.</summary>
    Repeat,

    /// <summary>Two neighbours at once: it follows its partner, a point of the brighter.</summary>
    Blend,

    /// <summary>Measured at a given position: it waits until the clusters are known.</summary>
    Forced,
}

/// <summary>What cluster rejection needs to know of a detection.</summary>
[Flags]
internal enum Quality : byte
{
    Good = 0,
    PoorAlone = 1,
    Poor = 2,
    Kept = 4,
}
