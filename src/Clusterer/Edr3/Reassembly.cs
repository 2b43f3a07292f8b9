using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>Torra et al. (2021), Sect. 5.2: tentative clusters are broken up, and confirmed ones take what they can.</summary>
internal sealed class Reassembly(Partition partition, WardModel ward, NearestClusters nearest, Edr3Settings settings)
{
    private readonly List<long> bySize = [];
    private bool[] confirmed = [];

    /// <summary>Each detection that no confirmed cluster takes is left in a new cluster of its own.</summary>
    public void Run()
    {
        int confirmedCount = Confirm();
        if (confirmedCount < bySize.Count)
        {
            nearest.Build(cluster => confirmed[cluster]);
        }

        for (int rank = confirmedCount; rank < bySize.Count; rank++)
        {
            foreach (int point in partition.PointsOf(SortKeys.IndexIn(bySize[rank])))
            {
                partition.Remove(point);
                Assemble(ward.Open(point));
            }
        }
    }

    /// <summary>Ranks the clusters, largest first, and gives the number that are confirmed.</summary>
    private int Confirm()
    {
        bySize.Clear();
        for (int cluster = 0; cluster < partition.Count; cluster++)
        {
            if (partition[cluster].Count > 0)
            {
                bySize.Add(SortKeys.Of(-partition[cluster].Count, cluster));
            }
        }

        bySize.Sort();
        Arrays.Reserve(ref confirmed, partition.Count);
        long scans = partition.Field.SoundScans;
        int count = 0;
        foreach (long key in bySize)
        {
            // There must be at least as many confirmed clusters as there are detections for each scan.
            int cluster = SortKeys.IndexIn(key);
            confirmed[cluster] = partition[cluster].Count >= settings.ConfirmedShare * scans
                || count * scans < partition.Field.SoundCount;
            count += confirmed[cluster] ? 1 : 0;
        }

        return count;
    }

    /// <summary>
    /// The three conditions: no quasi-simultaneous detection, the limit on the variance, and that on the amplitude.
    /// </summary>
    private void Assemble(int lone)
    {
        var (best, least) = (-1, double.PositiveInfinity);
        foreach (int host in nearest.To(lone))
        {
            if (ward.Dissimilarity(host, lone) is var dissimilarity && dissimilarity < least && ward.KeepsAmplitude(host, lone))
            {
                (best, least) = (host, dissimilarity);
            }
        }

        if (best >= 0)
        {
            ward.Unite(best, lone);
            partition.Merge(best, lone);
        }
    }
}
