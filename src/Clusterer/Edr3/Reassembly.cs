using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>Torra et al. (2021), Sect. 5.2: tentative clusters are broken up, and confirmed ones take what they can.</summary>
internal sealed class Reassembly(Partition partition, WardModel ward, NearestClusters nearest, Edr3Settings settings)
{
    private readonly List<long> bySize = [];
    private readonly List<int> remaining = [];
    private bool[] confirmed = [];

    /// <summary>Gives the points that no confirmed cluster took, in order; they are left in no cluster.</summary>
    public List<int> Run()
    {
        remaining.Clear();
        int confirmedCount = Confirm();
        if (confirmedCount < bySize.Count)
        {
            nearest.Build(cluster => confirmed[cluster]);
        }

        for (int rank = confirmedCount; rank < bySize.Count; rank++)
        {
            // Condition (i): the hosts share no scan with any detection of the tentative cluster.
            int tentative = (int)bySize[rank];
            var hosts = nearest.To(tentative);
            foreach (int point in partition.PointsOf(tentative))
            {
                partition.Remove(point);
                Assemble(point, hosts);
            }
        }

        remaining.Sort();
        return remaining;
    }

    /// <summary>Ranks the clusters, largest first, and gives the number that are confirmed.</summary>
    private int Confirm()
    {
        bySize.Clear();
        for (int cluster = 0; cluster < partition.Count; cluster++)
        {
            if (partition[cluster].Count > 0)
            {
                bySize.Add(((long)-partition[cluster].Count << 32) | (uint)cluster);
            }
        }

        bySize.Sort();
        Buffers.Reserve(ref confirmed, partition.Count);
        long scans = partition.Field.SoundScans;
        int count = 0;
        foreach (long key in bySize)
        {
            // There must be at least as many confirmed clusters as there are detections for each scan.
            int cluster = (int)key;
            confirmed[cluster] = partition[cluster].Count >= settings.ConfirmedShare * scans || count * scans < partition.Field.SoundCount;
            count += confirmed[cluster] ? 1 : 0;
        }

        return count;
    }

    private void Assemble(int point, ReadOnlySpan<int> hosts)
    {
        var (best, least) = (-1, double.PositiveInfinity);
        foreach (int host in hosts)
        {
            double dissimilarity = ward.DissimilarityOfAssembly(host, point);
            (best, least) = dissimilarity < least ? (host, dissimilarity) : (best, least);
        }

        partition.Work.Spend(4 * Work.Look * hosts.Length);
        if (best >= 0)
        {
            ward.Assemble(best, point);
        }
        else
        {
            remaining.Add(point);
        }
    }
}
