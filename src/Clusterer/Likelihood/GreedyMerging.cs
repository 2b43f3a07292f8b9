using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// Merges the pair of clusters with the largest gain in evidence, among those that share no scan, until none gains.
/// </summary>
internal sealed class GreedyMerging(Partition partition, Evidence evidence, XmSettings settings)
{
    private readonly NearestClusters nearest = new(partition, settings.Clustering);
    private readonly MoverSearch triples = new(partition, evidence);
    private readonly List<int> searchers = [];
    private readonly PriorityQueue<(int A, int VersionA, int B, int VersionB), double> pairs = new();

    public void Run()
    {
        searchers.Clear();
        for (int cluster = 0; cluster < partition.Count; cluster++)
        {
            if (partition.IsMinor(cluster) && partition[cluster].SearchedVersion != partition[cluster].Version)
            {
                searchers.Add(cluster);
            }
        }

        if (searchers.Count == 0)
        {
            return;
        }

        pairs.Clear();
        nearest.Build();
        searchers.ForEach(Propose);
        MergeBestFirst();
        foreach (int cluster in searchers)
        {
            if (partition.IsMinor(cluster) && triples.Find(cluster, nearest.To(cluster)) is var (second, third))
            {
                Propose(nearest.Merge(nearest.Merge(cluster, second), third));
                MergeBestFirst();
            }
        }
    }

    private void MergeBestFirst()
    {
        while (pairs.TryDequeue(out var pair, out _))
        {
            if (partition[pair.A].Version == pair.VersionA && partition[pair.B].Version == pair.VersionB)
            {
                Propose(nearest.Merge(pair.A, pair.B));
            }
        }
    }

    private void Propose(int cluster)
    {
        partition[cluster].SearchedVersion = partition[cluster].Version;
        foreach (int other in nearest.To(cluster))
        {
            double gain = evidence.OfUnion(cluster, other) - evidence.Of(cluster) - evidence.Of(other);
            if (gain > 0)
            {
                pairs.Enqueue((cluster, partition[cluster].Version, other, partition[other].Version), -gain);
            }
        }
    }
}
