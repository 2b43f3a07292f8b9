using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// Where chips or tiles overlap, data are reduced twice, or times have lost their digits, one exposure holds a star more than
/// once, and the search makes it several clusters on one spot. Such a cluster joins another if their detections are likelier as
/// one star with repeats than as a close pair. One of each scan stays in the fit.
/// </summary>
internal sealed class Repeats(Partition partition, Evidence evidence, XmSettings settings)
{
    private const double ReachSigmas = 10;

    /// <summary>To keep the brighter of two that differ by less would bias the star's magnitude, and hide its scatter.</summary>
    private const double PlainlyFainter = 0.75;

    /// <summary>The survey's share of repeated stars counts as much as so many of the group's stars.</summary>
    private const double PriorStars = 4;

    /// <summary>A larger cluster is no handful of outliers.</summary>
    private const int MostStrays = 2;

    private readonly ClusterGrid tracks = new(partition, evidence);
    private readonly LogTables logs = new();
    private readonly List<long> bySize = [];

    /// <summary>
    /// Of each cluster, with its repeats: the search has put the two sides of one star's scatter in different clusters.
    /// </summary>
    private Totals[] all = [];

    private MagnitudeSums[] allMagnitudes = [];

    /// <summary>How many detections each point of a cluster stands for.</summary>
    private int[] copies = [];

    public void Run()
    {
        var field = partition.Field;
        if (settings.Doubles.RepeatShare == 0 || field.SoundCount == field.SoundScans)
        {
            return;
        }

        Arrays.Reserve(ref all, partition.Count);
        Arrays.Reserve(ref allMagnitudes, partition.Count * field.BandCount);
        Arrays.Reserve(ref copies, field.Count).Fill(1);
        for (int cluster = 0; cluster < partition.Count; cluster++)
        {
            all[cluster] = partition[cluster].Totals;
            partition.MagnitudesOf(cluster).CopyTo(MagnitudesOf(cluster));
        }

        while (JoinAll())
        {
        }
    }

    /// <summary>
    /// Adds a point to a cluster. If that has the scan already, the later of the two follows the other, unless that is plainly
    /// the fainter.
    /// </summary>
    public static int Seat(Partition partition, int point, int cluster, int grade = 0)
    {
        var field = partition.Field;
        int holder = partition.HolderOf(cluster, field[point].Scan);
        if (holder >= 0)
        {
            float fainter = field[point].Mag - field[holder].Mag;
            if (Math.Abs(fainter) > PlainlyFainter ? fainter > 0 : point > holder)
            {
                partition.Follow(point, holder, Role.Repeat);
                return holder;
            }

            partition.Follow(holder, point, Role.Repeat);
        }

        partition.Add(point, cluster, grade);
        return point;
    }

    private bool JoinAll()
    {
        bySize.Clear();
        int repeated = 0;
        for (int cluster = 0; cluster < partition.Count; cluster++)
        {
            if (partition[cluster].Count > 0)
            {
                bySize.Add(SortKeys.Of(all[cluster].Count, cluster));
                repeated += all[cluster].Count > partition[cluster].Count ? 1 : 0;
            }
        }

        bySize.Sort();
        tracks.Build();
        double stars = PriorStars + (repeated > 0 ? bySize.Count : 0);
        double logShare = PortableMath.Log((settings.Doubles.RepeatShare * PriorStars + repeated) / stars);
        bool any = false;
        foreach (long key in bySize)
        {
            int small = SortKeys.IndexIn(key);
            if (BestHost(small, logShare) is var host and >= 0)
            {
                Join(small, host);
                any = true;
            }
        }

        return any;
    }

    private int BestHost(int small, double logShare)
    {
        var (x, y) = all[small].Sums.Centre;
        double reach = ReachSigmas * partition.Field[partition[small].First].Error;
        var (best, bestGain) = (-1, 0.0);
        foreach (int host in tracks.Crossing(PlaneBox.Around(x, y, reach)))
        {
            if (host != small && partition[host].Count > 0 && all[host].Count >= all[small].Count
                && Gain(small, host, logShare) is var gain && gain > bestGain)
            {
                (best, bestGain) = (host, gain);
            }
        }

        return best;
    }

    private double Gain(int small, int host, double logShare)
    {
        // As one star, the detections of a scan could have come in any order, and each order counts.
        int shared = 0;
        double orders = 0;
        foreach (int point in partition.PointsOf(small))
        {
            if (partition.HolderOf(host, partition.Field[point].Scan) is var holder and >= 0)
            {
                shared++;
                int own = copies[point], held = copies[holder];
                orders += logs.Factorial(own + held) - logs.Factorial(own) - logs.Factorial(held);
            }
        }

        var (abundance, union) = (evidence.Abundance, Union(small, host));
        int ours = partition[small].Count, theirs = partition[host].Count, seen = ours + theirs - shared;
        bool known = all[host].Count > theirs || all[small].Count > ours;
        if (shared == 0 && !known)
        {
            return 0;
        }

        ReadOnlySpan<MagnitudeSums> first = MagnitudesOf(small), second = MagnitudesOf(host);
        return evidence.OfNoisyTrack(union) - evidence.OfNoisyTrack(all[host]) - evidence.OfNoisyTrack(all[small])
            + evidence.Magnitudes.Of(first, second) - evidence.Magnitudes.Of(first, []) - evidence.Magnitudes.Of(second, [])
            + abundance.Of(union, seen) - abundance.Of(all[host], theirs) - abundance.Of(all[small], ours)
            + (known ? 0 : logShare) + abundance.OfShare(shared, seen) + orders;
    }

    private Totals Union(int small, int host)
    {
        var union = all[host];
        if (all[small].Count > MostStrays || all[small].Count > partition[small].Count)
        {
            union.Add(all[small]);
            return union;
        }

        foreach (int point in partition.PointsOf(small))
        {
            union.Add(partition.Field[point], partition.Strays, partition.GradeIn(host, point));
        }

        return union;
    }

    private Span<MagnitudeSums> MagnitudesOf(int cluster) =>
        allMagnitudes.AsSpan(cluster * partition.Field.BandCount, partition.Field.BandCount);

    private void Join(int small, int host)
    {
        all[host] = Union(small, host);
        for (int band = 0; band < partition.Field.BandCount; band++)
        {
            MagnitudesOf(host)[band] += MagnitudesOf(small)[band];
        }

        foreach (int point in partition.PointsOf(small))
        {
            int holder = partition.HolderOf(host, partition.Field[point].Scan);
            partition.Remove(point);
            int fitted = Seat(partition, point, host, partition.GradeIn(host, point));
            copies[fitted] = copies[point] + (holder < 0 ? 0 : copies[holder]);
        }

        evidence.Of(host);
    }
}
