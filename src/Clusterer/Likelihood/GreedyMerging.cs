using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>Merges the pair of clusters with the largest gain in evidence, among those that share no scan, until none gains.</summary>
internal sealed class GreedyMerging(Partition partition, Evidence evidence, XmSettings settings)
{
    private readonly NearestClusters nearest = new(partition, settings.Clustering);
    private readonly PriorityQueue<(int A, int VersionA, int B, int VersionB), double> pairs = new();

    /// <summary>Gives the number of merges.</summary>
    public int Run()
    {
        pairs.Clear();
        bool built = false;
        for (int cluster = 0; cluster < partition.Count; cluster++)
        {
            // Of two clusters that share no scan, one is seen in at most half of the scans.
            ref readonly var state = ref partition[cluster];
            if (state.Count > 0 && 2 * state.Count <= partition.Field.SoundScans && state.SearchedVersion != state.Version)
            {
                if (!built)
                {
                    nearest.Build();
                    built = true;
                }

                Propose(cluster);
            }
        }

        int merges = 0;
        while (pairs.TryDequeue(out var pair, out _))
        {
            if (partition[pair.A].Version == pair.VersionA && partition[pair.B].Version == pair.VersionB)
            {
                Propose(nearest.Merge(pair.A, pair.B));
                merges++;
            }
        }

        return merges;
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
