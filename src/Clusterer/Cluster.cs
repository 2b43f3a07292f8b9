using System.Runtime.CompilerServices;

namespace Gaia.Xm.Clusterer;

/// <summary>What a <see cref="Partition"/> keeps of one cluster.</summary>
internal struct Cluster
{
    public Tally Tally;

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

    public Trajectory Track;

    public double Evidence;

    public readonly int Count => Tally.Count;
}

/// <summary>All that the astrometry and the attendance need of some detections.</summary>
internal struct Tally
{
    public NormalEquations Sums;

    public int Count, Strays;

    /// <param name="weight">1, or less for a stray.</param>
    /// <param name="sign">−1 takes the point out again.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Point point, double weight, int sign = 1)
    {
        Sums.Add(point, sign * weight);
        Count += sign;
        Strays += weight < 1 ? sign : 0;
    }

    public void Add(in Tally other)
    {
        Sums.Add(other.Sums);
        Count += other.Count;
        Strays += other.Strays;
    }
}
