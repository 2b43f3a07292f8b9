namespace Gaia.Xm.Resolver;

/// <summary>A cluster-source candidate link, by the places of the two in their lists.</summary>
/// <param name="MagnitudesAgree">The two pass the magnitude test of a merge.</param>
internal record struct Link(int Source, int Cluster, double DistanceArcsec, bool MagnitudesAgree) : IComparable<Link>
{
    public LinkOutcome Outcome;

    /// <summary>Within the assignment radius, or within the source's own errors.</summary>
    public bool IsNear;

    /// <summary>
    /// Beyond the link radius, and a link only by the source's errors: it may be assigned, but sets off no merge or split.
    /// </summary>
    public bool IsWide;

    public readonly int CompareTo(Link other) => Source != other.Source ? Source - other.Source : Cluster - other.Cluster;
}

internal enum LinkOutcome : byte
{
    Broken,
    Assigned,
    Merged,
    Split,
}
