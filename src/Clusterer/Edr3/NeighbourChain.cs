namespace Gaia.Xm.Clusterer;

/// <summary>
/// Torra et al. (2021), Sect. 5: follows nearest neighbours until two are reciprocal, and merges them. The dissimilarity is
/// not reducible, so a chain can lead back to any of its links; that counts as reciprocal, and so every chain ends.
/// </summary>
internal sealed class NeighbourChain(Partition partition, WardModel ward, NearestClusters nearest)
{
    private readonly List<int> chain = [];
    private readonly Queue<int> starts = new();
    private bool[] inChain = [];

    /// <summary>
    /// Merges the clusters from that number on, which must be the ones in the search tree, until none may merge.
    /// </summary>
    public void Run(int firstCluster)
    {
        chain.Clear();
        starts.Clear();
        Arrays.Reserve(ref inChain, partition.Count).Clear();
        for (int cluster = firstCluster; cluster < partition.Count; cluster++)
        {
            starts.Enqueue(cluster);
        }

        while (starts.TryDequeue(out int start))
        {
            if (partition[start].Count > 0)
            {
                Follow(start);
            }
        }
    }

    private void Follow(int start)
    {
        Push(start);
        while (chain.Count > 0)
        {
            int last = chain[^1], neighbour = NearestTo(last);
            if (neighbour < 0)
            {
                Pop();
            }
            else if (!inChain[neighbour])
            {
                Push(neighbour);
            }
            else
            {
                // The links between the two are dropped, and start chains of their own later.
                Pop();
                while (Pop() is var dropped && dropped != neighbour)
                {
                    starts.Enqueue(dropped);
                }

                ward.Unite(last, neighbour);
                starts.Enqueue(nearest.Merge(last, neighbour));
            }
        }
    }

    /// <summary>Of equals, the lowest number wins; numbers follow time and then <c>transit_id</c>.</summary>
    private int NearestTo(int cluster)
    {
        // The link before is always a candidate, even if it is not among the nearest, or the chain could swing for ever.
        int best = chain.Count > 1 ? chain[^2] : -1;
        double least = best < 0 ? double.PositiveInfinity : ward.Dissimilarity(cluster, best);
        foreach (int other in nearest.To(cluster))
        {
            double dissimilarity = ward.Dissimilarity(cluster, other);
            if (dissimilarity < least || (dissimilarity == least && other < best))
            {
                (best, least) = (other, dissimilarity);
            }
        }

        return best;
    }

    private void Push(int cluster)
    {
        chain.Add(cluster);
        inChain[cluster] = true;
    }

    private int Pop()
    {
        int cluster = chain[^1];
        chain.RemoveAt(chain.Count - 1);
        inChain[cluster] = false;
        return cluster;
    }
}
