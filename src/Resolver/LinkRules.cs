using Gaia.Xm.Core;

namespace Gaia.Xm.Resolver;

/// <summary>
/// Torra et al. (2021), Sect. 6: decides what becomes of each link. Merge and split are rules, which uncontested links set
/// off. The order of preference then settles the rest; it adds up over the sources, so <see cref="Matching"/> finds the
/// optimum that the paper seeks with a decision tree, exactly and at any size.
/// </summary>
internal sealed class LinkRules(ResolverSettings rules, StepBudget budget)
{
    private const int None = -1;

    // The three preferences as the digits of one number: fewest new sources, most sources merged, least distance.
    private static readonly Int128 NotAssigned = Int128.One << 96, NotMerged = Int128.One << 64;

    private readonly PooledList<ClusterState> clusters = new();
    private readonly PooledList<SourceState> sources = new();
    private readonly Matching matching = new(budget);

    /// <summary>Sets each link's outcome. The links are in the order of their sources.</summary>
    public void Solve(Span<Link> links, ReadOnlySpan<int> clusterSizes, int sourceCount)
    {
        clusters.Reset(clusterSizes.Length, new() { Nearest = None, NearestSplit = None });
        sources.Reset(sourceCount, new() { NearestMerge = None, ClaimedBeyondArcsec = double.PositiveInfinity });
        foreach (var link in links)
        {
            clusters[link.Cluster].Links += link.IsWide ? 0 : 1;
            clusters[link.Cluster].Detections = clusterSizes[link.Cluster];
            sources[link.Source].Links += link.IsWide ? 0 : 1;
            sources[link.Source].Detections += link.IsWide ? 0 : clusterSizes[link.Cluster];
        }

        FindMergesAndSplits(links);
        ShieldFromSmallClusters(links);
        AssignOrMerge(links);
        Split(links);
    }

    private static void KeepNearer(ref int nearest, int index, ReadOnlySpan<Link> links) =>
        nearest = nearest == None || links[index].DistanceArcsec < links[nearest].DistanceArcsec ? index : nearest;

    /// <summary>In whole nanoarcseconds, so that sums are exact.</summary>
    private static Int128 Cost(in Link link) => (long)(link.DistanceArcsec * 1e9);

    private bool IsLargeShare(in Link link) =>
        clusters[link.Cluster].Detections > rules.SplitShare * sources[link.Source].Detections;

    private bool IsAssignable(in Link link) =>
        link.IsNear && !clusters[link.Cluster].Merges && !sources[link.Source].Splits
        && (link.MagnitudesAgree || !clusters[link.Cluster].HasOwnAssignable);

    private void FindMergesAndSplits(ReadOnlySpan<Link> links)
    {
        foreach (var link in links)
        {
            ref var cluster = ref clusters[link.Cluster];
            ref var source = ref sources[link.Source];
            if (source.Links == 1 && link.MagnitudesAgree && !link.IsWide)
            {
                cluster.OwnSources++;
                cluster.HasOwnAssignable |= link.IsNear;
            }

            source.OwnClusters += cluster.Links == 1 && IsLargeShare(link) && !link.IsWide ? 1 : 0;
        }
    }

    /// <summary>A few spurious detections may not split a source, so neither may they take it from its real cluster.</summary>
    private void ShieldFromSmallClusters(ReadOnlySpan<Link> links)
    {
        for (int i = 0; i < links.Length; i++)
        {
            if (IsAssignable(links[i]))
            {
                clusters[links[i].Cluster].Choices++;
                KeepNearer(ref clusters[links[i].Cluster].Nearest, i, links);
            }
        }

        foreach (var cluster in clusters.Span)
        {
            if (cluster.Nearest != None && IsLargeShare(links[cluster.Nearest]))
            {
                ref double claim = ref sources[links[cluster.Nearest].Source].ClaimedBeyondArcsec;
                claim = Math.Min(claim, cluster.Choices == 1 ? double.NegativeInfinity : links[cluster.Nearest].DistanceArcsec);
            }
        }
    }

    private void AssignOrMerge(Span<Link> links)
    {
        matching.Start(clusters.Count, sources.Count);
        for (int source = 0, i = 0; source < sources.Count; source++)
        {
            ref var state = ref sources[source];
            for (; i < links.Length && links[i].Source == source; i++)
            {
                if (IsAssignable(links[i]) && (IsLargeShare(links[i]) || links[i].DistanceArcsec <= state.ClaimedBeyondArcsec))
                {
                    matching.Offer(links[i].Cluster, Cost(links[i]));
                }
                else if (clusters[links[i].Cluster].Merges && links[i].MagnitudesAgree && !links[i].IsWide && !state.Splits)
                {
                    KeepNearer(ref state.NearestMerge, i, links);
                }
            }

            matching.AddRow(costAlone: NotAssigned + (state.NearestMerge == None ? NotMerged : Cost(links[state.NearestMerge])));
        }

        for (int i = 0; i < links.Length; i++)
        {
            ref var link = ref links[i];
            int taken = matching.ColumnOf(link.Source);
            link.Outcome = taken == link.Cluster ? LinkOutcome.Assigned
                : taken == Matching.Alone && sources[link.Source].NearestMerge == i ? LinkOutcome.Merged
                : LinkOutcome.Broken;
            clusters[link.Cluster].IsSettled |= link.Outcome != LinkOutcome.Broken;
        }
    }

    /// <summary>A source that splits goes to its own clusters, and to any large one that lost its other candidates.</summary>
    private void Split(Span<Link> links)
    {
        for (int i = 0; i < links.Length; i++)
        {
            if (sources[links[i].Source].Splits && !clusters[links[i].Cluster].IsSettled && IsLargeShare(links[i])
                && !links[i].IsWide)
            {
                KeepNearer(ref clusters[links[i].Cluster].NearestSplit, i, links);
            }
        }

        foreach (var cluster in clusters.Span)
        {
            if (cluster.NearestSplit != None)
            {
                links[cluster.NearestSplit].Outcome = LinkOutcome.Split;
            }
        }
    }

    private struct ClusterState
    {
        public int Links, Detections;

        /// <summary>Sources that are candidates of this cluster alone, and pass the magnitude test.</summary>
        public int OwnSources;

        /// <summary>One of those is near enough to be assigned, so a source that fails the test will not be.</summary>
        public bool HasOwnAssignable;

        /// <summary>How many links could be assigned, and the nearest of them.</summary>
        public int Choices, Nearest;

        public int NearestSplit;
        public bool IsSettled;

        public readonly bool Merges => OwnSources > 1;
    }

    private struct SourceState
    {
        /// <summary>Of all the clusters linked to it.</summary>
        public int Links, Detections;

        /// <summary>Clusters with a large share of those detections, whose only candidate this is.</summary>
        public int OwnClusters;

        /// <summary>A large cluster has a better claim than any small one further away than this.</summary>
        public double ClaimedBeyondArcsec;

        public int NearestMerge;

        public readonly bool Splits => OwnClusters > 1;
    }
}
