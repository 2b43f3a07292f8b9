using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// Real errors have long tails, and real stars flare. Smallest first, this folds a cluster into a larger one with which it
/// shares no scan, if the evidence gains once its outliers count as strays, or all the errors as understated.
/// </summary>
internal sealed class Folding(Partition partition, Evidence evidence, XmSettings settings)
{
    /// <summary>No stray gains beyond so many of its widened errors.</summary>
    private const double FurthestSigmas = 8;

    private readonly LikelihoodSettings model = settings.Likelihood;
    private readonly TrackIndex tracks = new(partition, evidence);
    private readonly List<long> bySize = [];

    /// <param name="withMagnitudes">If not, only neighbours are folded: a star with a high and a low state is one star.</param>
    /// <returns>The number of folds.</returns>
    public int Run(bool withMagnitudes)
    {
        bySize.Clear();
        for (int cluster = 0; cluster < partition.Count; cluster++)
        {
            if (partition.IsMinor(cluster))
            {
                bySize.Add(((long)partition[cluster].Count << 32) | (uint)cluster);
            }
        }

        if (bySize.Count == 0)
        {
            return 0;
        }

        bySize.Sort();
        tracks.Build();
        int folds = 0;
        foreach (long key in bySize)
        {
            int small = (int)key;
            if (BestHost(small, withMagnitudes) is var host and >= 0)
            {
                foreach (int point in partition.PointsOf(small))
                {
                    partition.Remove(point);
                    partition.Add(point, host, IsOutlier(point, host));
                }

                folds++;
            }
        }

        return folds;
    }

    private bool IsOutlier(int point, int host) =>
        partition[host].Track.ChiSquared(partition.Field[point]) > evidence.StrayChiSquared;

    private int BestHost(int small, bool withMagnitudes)
    {
        // A cluster that is about to be rejected gets no benefit of the doubt.
        if (withMagnitudes && ClusterRejection.Rejects(partition, small, settings.Rejection))
        {
            return -1;
        }

        var (x, y) = partition[small].Tally.Sums.Centre;
        double years = partition[small].Tally.Sums.MeanYears, error = partition.Field[partition[small].First].Error;
        double reach = error * (withMagnitudes ? FurthestSigmas * model.StrayErrorFactor : model.NeighbourSigmas);
        var (best, bestGain) = (-1, 0.0);
        foreach (int host in tracks.Crossing(PlaneBox.Around(x, y, reach)))
        {
            if (host == small || partition[host].Count < partition[small].Count || partition.ShareScan(small, host))
            {
                continue;
            }

            evidence.Of(host);
            var track = partition[host].Track;
            var (hostX, hostY) = track.At(years);
            if (Math.Sqrt((x - hostX) * (x - hostX) + (y - hostY) * (y - hostY)) <= reach + Math.Abs(track.Parallax)
                && Gain(small, host, withMagnitudes) is var gain && gain > bestGain)
            {
                (best, bestGain) = (host, gain);
            }
        }

        return best;
    }

    private double Gain(int small, int host, bool withMagnitudes)
    {
        Tally plain = partition[host].Tally, strayed = plain;
        plain.Add(partition[small].Tally);
        partition.Work.Spend(2 * Work.Look * partition[small].Count);
        foreach (int point in partition.PointsOf(small))
        {
            strayed.Add(partition.Field[point], IsOutlier(point, host) ? partition.StrayWeight : 1);
        }

        double gain = Math.Max(evidence.OfNoisyPositions(plain), evidence.OfNoisyPositions(strayed))
            - evidence.OfNoisyPositions(partition[host].Tally) - evidence.OfNoisyPositions(partition[small].Tally);
        ReadOnlySpan<MagnitudeSums> ours = partition.MagnitudesOf(small), theirs = partition.MagnitudesOf(host);
        return withMagnitudes
            ? gain + evidence.OfMagnitudes(ours, theirs) - evidence.OfMagnitudes(ours, []) - evidence.OfMagnitudes(theirs, [])
            : gain;
    }
}
