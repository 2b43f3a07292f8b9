using Gaia.Xm.Core;
using static Gaia.Xm.Clusterer.Lengths;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// In poor seeing two neighbours give one detection, at their centre of light and with their summed flux. Such a blend follows
/// the brighter of the two, and enters neither's fit. Neighbours are known to be two if some scan has them both.
/// </summary>
internal sealed class Blends(Partition partition, Evidence evidence, double imageArcsec)
{
    /// <summary>A blend's place is unsure by this share of the pair's separation, and its magnitude by this much.</summary>
    private const double PlaceSpread = 0.07, MagSpread = 0.06;

    /// <summary>The log odds that a detection needs against its own cluster, where that is one of the two.</summary>
    private const double LeastLogOdds = 5;

    /// <summary>Colours and variability make the brighter of two stars the fainter in some exposures, by about so much.</summary>
    private const double OrderSpread = 0.1;

    private const double LogFluxPerMag = -0.9210340371976183;

    private readonly ClusterGrid tracks = new(partition, evidence);
    private readonly List<int> near = [];
    private readonly List<(int Point, Host Host)> found = [];
    private readonly Dictionary<int, float> chances = [];

    private Field Field => partition.Field;

    /// <summary>Finds the clusters that are nothing but the blends of two others.</summary>
    public void Dissolve() => ForEachCluster(fewestNear: 2, DissolveOne);

    /// <summary>Finds the blends that one of the two has taken for its own.</summary>
    public void Extract() => ForEachCluster(fewestNear: 1, ExtractFrom);

    /// <summary>Of a blend: the chance that the star which it follows gave most of its light.</summary>
    public float ChanceOfHost(int point) => chances[point];

    private void ForEachCluster(int fewestNear, Action<int> search)
    {
        if (Field.BandCount == 0 || Field.SoundCount == Field.SoundScans || partition.Count <= fewestNear)
        {
            return;
        }

        tracks.Build();
        for (int cluster = 0; cluster < partition.Count; cluster++)
        {
            found.Clear();
            if (partition[cluster].Count > 0)
            {
                search(cluster);
            }

            foreach (var (point, _) in found)
            {
                partition.Remove(point);
            }

            foreach (var (point, host) in found)
            {
                partition.Follow(point, partition[host.Cluster].First, Role.Blend);
                chances[point] = host.Chance;
            }
        }
    }

    /// <summary>Lists the other clusters that are near enough to blend with one.</summary>
    private void FindNear(int cluster, bool sharingScans)
    {
        var (x, y) = partition[cluster].Totals.Sums.Centre;
        near.Clear();
        foreach (int other in tracks.Crossing(PlaneBox.Around(x, y, imageArcsec)))
        {
            if (other != cluster && partition[other].Count > 0 && partition.ShareScan(cluster, other) == sharingScans)
            {
                evidence.Of(other);
                near.Add(other);
            }
        }
    }

    private void DissolveOne(int cluster)
    {
        const int MostNear = 12;
        if (partition[cluster].Count == Field.SoundScans)
        {
            return;
        }

        FindNear(cluster, sharingScans: false);
        var (host, bestGain) = (default(Host), 0.0);
        for (int i = 1; i < near.Count && near.Count <= MostNear; i++)
        {
            for (int j = 0; j < i; j++)
            {
                var (a, b) = (near[i], near[j]);
                if (partition.ShareScan(a, b) && Gain(cluster, a, b) is var gain && gain > bestGain)
                {
                    (host, bestGain) = (Brighter(a, b), gain);
                }
            }
        }

        if (bestGain > 0)
        {
            foreach (int point in partition.PointsOf(cluster))
            {
                found.Add((point, host));
            }
        }
    }

    /// <summary>
    /// The blends keep their own scatter about their own mean, which is then no longer free: it is where the pair predicts it.
    /// </summary>
    private double Gain(int cluster, int a, int b)
    {
        ref readonly var totals = ref partition[cluster].Totals;
        var mean = Field[partition[cluster].First];
        (mean.X, mean.Y) = totals.Sums.Centre;
        (mean.Years, mean.ParallaxX, mean.ParallaxY) = (totals.Sums.MeanYears, 0, 0);
        mean.Error = (float)Math.Sqrt(totals.Sums.CentreVariance);
        var magnitudes = partition.MagnitudesOf(cluster);
        double best = double.NegativeInfinity;
        for (mean.Band = 0; mean.Band < magnitudes.Length; mean.Band++)
        {
            if (magnitudes[mean.Band].Count > 0)
            {
                (mean.Mag, mean.MagError) = ((float)magnitudes[mean.Band].WeightedMean, new(1 / magnitudes[mean.Band].Weight));
                best = Math.Max(best, LogDensityAsBlend(mean, a, b));
            }
        }

        // Each star gets back the scans that it seemed to miss; which of those were blends is then paid for once.
        var abundance = evidence.Abundance;
        int blends = totals.Count, first = partition[a].Count, second = partition[b].Count;
        return best + evidence.Magnitudes.LogRange - abundance.Of(totals, blends)
            + abundance.OfLasting(first + blends) - abundance.Of(partition[a].Totals, first)
            + abundance.OfLasting(second + blends) - abundance.Of(partition[b].Totals, second)
            + abundance.OfShare(blends, blends + Math.Min(first, second));
    }

    private void ExtractFrom(int cluster)
    {
        bool listed = false;
        evidence.Of(cluster);
        foreach (int index in partition.PointsOf(cluster))
        {
            ref readonly var point = ref Field[index];
            if (point.Band < 0 || point.Role != Role.Sound
                || partition.MagnitudesOf(cluster)[point.Band] is not { Count: > 2 } sums)
            {
                continue;
            }

            // A blend is brighter than its star, and well off its track or its magnitude.
            double brighter = sums.WeightedMean - point.Mag, misfit = partition[cluster].Track.ChiSquared(point);
            double magMisfit = brighter * brighter * point.MagError.Weight;
            if (brighter <= 0 || misfit + magMisfit < 2 * LeastLogOdds || found.Count == partition[cluster].Count - 1)
            {
                continue;
            }

            if (!listed)
            {
                FindNear(cluster, sharingScans: true);
                listed = true;
            }

            double own = point.LogPeakDensity + partition.Strays.LogDensity(misfit) + LogMagDensity(point, brighter, sums);
            foreach (int other in near)
            {
                if (partition[other].Count > 1 && partition.HolderOf(other, point.Scan) < 0
                    && LogDensityAsBlend(point, cluster, other) - own > LeastLogOdds)
                {
                    found.Add((index, Brighter(cluster, other)));
                    break;
                }
            }
        }
    }

    /// <summary>A star that varies could have any of its usual magnitudes.</summary>
    private static double LogMagDensity(in Point point, double offset, in MagnitudeSums sums)
    {
        double others = (sums.Scatter - offset * offset * sums.Count / (sums.Count - 1)) / (sums.Count - 2);
        return LogNormal(offset, Math.Max(1 / point.MagError.Weight, others));
    }

    private static double LogNormal(double offset, double variance) =>
        -(offset * offset / variance + PortableMath.Log(Math.Tau * variance)) / 2;

    /// <summary>Per square arcsecond and magnitude.</summary>
    private double LogDensityAsBlend(in Point point, int a, int b)
    {
        partition.Work.Spend(Work.Fit);
        MagnitudeSums first = partition.MagnitudesOf(a)[point.Band], second = partition.MagnitudesOf(b)[point.Band];
        var (ax, ay) = partition[a].Track.SeenWith(point);
        var (bx, by) = partition[b].Track.SeenWith(point);
        double squaredApart = Squared(bx - ax, by - ay);
        if (first.Count == 0 || second.Count == 0 || squaredApart > imageArcsec * imageArcsec)
        {
            return double.NegativeInfinity;
        }

        double ratio = PortableMath.Exp(LogFluxPerMag * (second.WeightedMean - first.WeightedMean)), share = ratio / (1 + ratio);
        double variance = point.Error * point.Error + PlaceSpread * PlaceSpread * 4 * share * (1 - share) * squaredApart
            + Mixed(partition[a].Totals.Sums.CentreVariance, partition[b].Totals.Sums.CentreVariance);
        double misfit = Squared(point.X - ax - share * (bx - ax), point.Y - ay - share * (by - ay)) / variance;
        double mag = first.WeightedMean + PortableMath.Log(1 + ratio) / LogFluxPerMag;
        double magVariance = 1 / point.MagError.Weight + MagSpread * MagSpread + Mixed(1 / first.Weight, 1 / second.Weight);
        return -misfit / 2 - PortableMath.Log(Math.Tau * variance) + LogNormal(point.Mag - mag, magVariance);

        double Mixed(double ofFirst, double ofSecond) => (1 - share) * (1 - share) * ofFirst + share * share * ofSecond;
    }

    private Host Brighter(int a, int b)
    {
        double difference = 0, variance = 0;
        int bands = 0;
        for (int band = 0; band < Field.BandCount; band++)
        {
            MagnitudeSums first = partition.MagnitudesOf(a)[band], second = partition.MagnitudesOf(b)[band];
            if (first.Count > 0 && second.Count > 0)
            {
                difference += first.WeightedMean - second.WeightedMean;
                (variance, bands) = (variance + 1 / first.Weight + 1 / second.Weight, bands + 1);
            }
        }

        // The logistic curve of 1.7 z is within 0.01 of the Gaussian's integral.
        double z = Math.Abs(difference) / Math.Sqrt(variance + bands * bands * OrderSpread * OrderSpread);
        return new(difference <= 0 ? a : b, (float)(1 / (1 + PortableMath.Exp(-Math.Min(1.7 * z, 50)))));
    }

    private readonly record struct Host(int Cluster, float Chance);
}
