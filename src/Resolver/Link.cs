namespace Gaia.Xm.Resolver;

/// <summary>A cluster-source candidate link, by the places of the two in their lists.</summary>
/// <param name="MagnitudesAgree">The two pass the magnitude test of a merge.</param>
internal record struct Link(int Source, int Cluster, double DistanceArcsec, bool MagnitudesAgree) : IComparable<Link>
{
    public LinkOutcome Outcome;

    public readonly int CompareTo(Link other) => Source != other.Source ? Source - other.Source : Cluster - other.Cluster;
}

internal enum LinkOutcome : byte
{
    Broken,
    Assigned,
    Merged,
    Split,
}
