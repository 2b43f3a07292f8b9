using System.Runtime.CompilerServices;

namespace Gaia.Xm.Clusterer;

/// <summary>What a <see cref="Partition"/> keeps of one cluster.</summary>
internal struct Cluster
{
    public Totals Totals;

    /// <summary>A bit for each scan that it was seen in; of use only where the group has no more scans than bits.</summary>
    public UInt128 ScanBits;

    /// <summary>The head of the list of its points, or −1.</summary>
    public int First;

    /// <summary>Rises at every change, so that whatever was worked out from the cluster can be known to be stale.</summary>
    public int Version;

    /// <summary>The version for which <see cref="Track"/> and <see cref="Evidence"/> hold.</summary>
    public int FittedVersion;

    /// <summary>The version that last looked for a cluster to merge with.</summary>
    public int SearchedVersion;

    public PlaneTrack Track;

    public double Evidence;

    public readonly int Count => Totals.Count;

    /// <summary>Whether a point is within a χ² of the track, allowing that a track of few detections is itself unsure.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool MayHold(in Point point, double chiSquared) => Track.ChiSquared(point) * Count < chiSquared * (Count + 2);
}
