using Gaia.Xm.Core;
using static Gaia.Xm.Clusterer.Lengths;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// Real errors have long tails, and real stars flare. Smallest first, this folds a cluster into a larger one with which it
/// shares no scan, if the evidence gains once its outliers count as strays, or all the errors as understated.
/// </summary>
internal sealed class Folding(Partition partition, Evidence evidence, XmSettings settings)
{
    /// <summary>
    /// A stray lies within its star's image, taken to be between so many errors wide, unless the sky is all but empty.
    /// </summary>
    private const double FurthestSigmas = 24, LeastSigmas = 5;

    /// <summary>
    /// The log of the chance that some magnitudes have nothing to do with their star's others, as in an eclipse or a flare.
    /// </summary>
    private const double LogOddMagnitudes = -6;

    /// <summary>A smaller cluster has no usual magnitude to depart from.</summary>
    private const int FewestSteady = 4;

    /// <summary>The log of the chance that a star has such a fault as <see cref="GainAsOneStray"/> weighs.</summary>
    private const double LogRecurring = -3;

    private readonly LikelihoodSettings model = settings.Likelihood;
    private readonly ClusterGrid tracks = new(partition, evidence);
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
                bySize.Add(SortKeys.Of(partition[cluster].Count, cluster));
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
            int small = SortKeys.IndexIn(key);
            if (BestHost(small, withMagnitudes) is var host and >= 0)
            {
                foreach (int point in partition.PointsOf(small))
                {
                    partition.Remove(point);
                    partition.Add(point, host, partition.GradeIn(host, point));
                }

                folds++;
            }
        }

        return folds;
    }

    private int BestHost(int small, bool withMagnitudes)
    {
        // A cluster that is about to be rejected gets no benefit of the doubt.
        if (withMagnitudes && ClusterRejection.Rejects(partition, small, settings.Rejection))
        {
            return -1;
        }

        var (x, y) = partition[small].Totals.Sums.Centre;
        double years = partition[small].Totals.Sums.MeanYears, error = partition.Field[partition[small].First].Error;
        double empty = Math.Min(partition.Field.RadiusArcsec, 0.08 / Math.Sqrt(evidence.Abundance.Density));
        double reach = withMagnitudes
            ? Math.Max(empty, Math.Clamp(settings.Survey.ImageArcsec, LeastSigmas * error, FurthestSigmas * error))
            : model.NeighbourSigmas * error;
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
            if (Math.Sqrt(Squared(x - hostX, y - hostY)) <= reach + Math.Abs(track.Parallax)
                && Gain(small, host, withMagnitudes) is var gain && gain > bestGain)
            {
                (best, bestGain) = (host, gain);
            }
        }

        return best;
    }

    private double Gain(int small, int host, bool withMagnitudes)
    {
        Totals plain = partition[host].Totals, strayed = plain;
        plain.Add(partition[small].Totals);
        partition.Work.Spend(2 * Work.Look * partition[small].Count);
        foreach (int point in partition.PointsOf(small))
        {
            strayed.Add(partition.Field[point], partition.Strays, partition.GradeIn(host, point));
        }

        double gain = Math.Max(evidence.OfNoisyPositions(plain), evidence.OfNoisyPositions(strayed))
            - evidence.OfNoisyPositions(partition[host].Totals) - evidence.OfNoisyPositions(partition[small].Totals);
        gain = Math.Max(gain, GainAsOneStray(small, host, plain));
        ReadOnlySpan<MagnitudeSums> ours = partition.MagnitudesOf(small), theirs = partition.MagnitudesOf(host);
        double magnitudes = evidence.Magnitudes.Of(ours, theirs)
            - evidence.Magnitudes.Of(ours, []) - evidence.Magnitudes.Of(theirs, []);
        return !withMagnitudes ? gain
            : gain + (partition[host].Count >= FewestSteady ? Math.Max(LogOddMagnitudes, magnitudes) : magnitudes);
    }

    /// <summary>
    /// A fault that comes back, such as a neighbour's light, puts several detections in the same wrong place. They stray once,
    /// and pay for which of the star's they are. Clusters that follow one another in time may be two transients, and must be
    /// neighbours.
    /// </summary>
    private double GainAsOneStray(int small, int host, in Totals union)
    {
        ref readonly Totals ours = ref partition[small].Totals, theirs = ref partition[host].Totals;
        var centre = partition.Field[partition[small].First];
        ((centre.X, centre.Y), centre.Years) = (ours.Sums.Centre, ours.Sums.MeanYears);
        double misfit = partition[host].Track.ChiSquared(centre), apart = ours.MeanScan - theirs.MeanScan;
        bool inTurn = apart * apart > 3 * (ours.ScanVariance + theirs.ScanVariance);
        if (ours.Count == 1 || (inTurn && misfit > model.NeighbourSigmas * model.NeighbourSigmas))
        {
            return double.NegativeInfinity;
        }

        var abundance = evidence.Abundance;
        int run = Math.Clamp(ours.ScanRun, ours.Count, union.Count);
        double asOneRun = abundance.OfShare(ours.Count, run) - PortableMath.Log((double)union.Count * run);
        return LogRecurring + centre.LogPeakDensity + partition.Strays.LogDensity(misfit)
            + abundance.Of(union, union.Count) + Math.Max(abundance.OfShare(ours.Count, union.Count), asOneRun)
            - abundance.Of(ours, ours.Count) - abundance.Of(theirs, theirs.Count);
    }
}
