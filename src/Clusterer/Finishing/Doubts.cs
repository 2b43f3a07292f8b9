using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// How sure the partition is, by the evidence of its alternatives. A detection might stand alone, go to a neighbour, or change
/// places with the neighbour's detection of that scan. A cluster might be nothing but lone detections that lie together by
/// chance.
/// </summary>
internal sealed class Doubts(Partition partition, Evidence evidence, Blends blends, XmSettings settings)
{
    /// <summary>An alternative whose log odds are below this cannot show in three decimals.</summary>
    private const double Negligible = -7.6;

    /// <summary>
    /// The alternatives are weighed one at a time, and by a model that real skies depart from; so log odds are scaled down.
    /// </summary>
    private const double Caution = 0.85;

    /// <summary>
    /// Those that fall near a star are taken for its own, so there are about this many times as many there as were counted.
    /// </summary>
    private const double Uncounted = 1.4;

    /// <summary>A neighbour is a rival if it fits within so many errors, in quadrature, of the point's own cluster.</summary>
    private const double RivalSigmas = 5;

    /// <summary>The track of a cluster of up to so many detections is too unsure for any short cut.</summary>
    private const int Few = 5;

    /// <summary>No more detections than this have been seen to line up by chance.</summary>
    private const int MostByChance = 12;

    private readonly ClusterGrid tracks = new(partition, evidence);
    private readonly List<int> rivals = [];
    private float[] probabilities = [];
    private int[] doubles = [], blended = [];
    private double outside;

    private Field Field => partition.Field;

    /// <param name="outsideEvidence">Log odds against chance that the group's own detections cannot show.</param>
    public void Prepare(double outsideEvidence)
    {
        outside = outsideEvidence;
        Arrays.Reserve(ref probabilities, Field.Count);
        if (partition.Count > 1)
        {
            tracks.Build();
        }

        Arrays.Reserve(ref doubles, partition.Count).Clear();
        Arrays.Reserve(ref blended, partition.Count).Clear();
        for (int point = 0; point < Field.Count && (Field.DoubleCount > 0 || partition.Count > 1); point++)
        {
            if (Field[point].Role is Role.Double or Role.Blend && partition.ClusterOf(point) < 0
                && partition.HomeOf(point) is >= 0 and var home)
            {
                (Field[point].Role == Role.Double ? doubles : blended)[home]++;
            }
        }
    }

    /// <summary>Of a point whose cluster has been weighed. A double or a repeat is at most as sure as its partner.</summary>
    public float ProbabilityOf(int point) => partition.ClusterOf(point) >= 0 ? probabilities[point]
        : Field[point].Role == Role.Blend ? ChanceOfBlend(point)
        : ProbabilityOf(Field[point].Partner) * (Field[point].Role == Role.Double ? ChanceOfBeingDouble(point) : 1);

    /// <summary>Works out the probability of each of a cluster's points, and gives its reliability.</summary>
    public double Weigh(int cluster)
    {
        var track = evidence.TrackOf(cluster);
        FindRivals(cluster, track);
        int count = partition[cluster].Count;
        var abundance = evidence.Abundance;
        double logLone = abundance.OfLone + abundance.OfAttendance(count - 1) - abundance.OfAttendance(count)
            + PortableMath.Log(Math.Tau * Field.MeanError * Field.MeanError);
        double doubtful = 2 * (Negligible / Caution - logLone), sure = 0, variance = 0;
        foreach (int point in partition.PointsOf(cluster))
        {
            double misfit = track.ChiSquared(Field[point]), odds = 0;
            if (count > 1 && (count <= Few || misfit > doubtful))
            {
                odds += Odds(evidence.OfExchange(cluster, point, -1) + OfBeingFalse(point) - evidence.Of(cluster));
            }

            foreach (int rival in rivals)
            {
                if (partition[rival].MayHold(Field[point], misfit + RivalSigmas * RivalSigmas))
                {
                    odds += OddsOf(point, cluster, rival);
                }
            }

            double probability = odds == 0 ? 1 : 1 / (1 + odds);
            probabilities[point] = (float)probability;
            sure += probability;
            variance += probability * (1 - probability);
        }

        double majority = variance > 0 ? 1 / (1 + Odds(-1.7 * (sure - count / 2 - 0.5) / Math.Sqrt(variance))) : 1;
        return count == 1 ? Math.Min(abundance.RealShareOfLone, 0.5) : Math.Min(majority, ChanceOfBeingReal(cluster));
    }

    private static double Odds(double log) => Caution * log < Negligible ? 0 : PortableMath.Exp(Math.Min(Caution * log, 50));

    /// <summary>
    /// A blend is the brighter star's, and that may be the other one. But a source is the star of most of its detections, so
    /// blends that outnumber the rest are its own either way.
    /// </summary>
    private float ChanceOfBlend(int point) =>
        partition.HomeOf(point) is var home && blended[home] > partition[home].Count ? 1 : blends.ChanceOfHost(point);

    /// <summary>A faint star that is often double has a companion, too close to be told apart.</summary>
    private float ChanceOfBeingDouble(int point)
    {
        var (rule, mag, home) = (settings.Doubles, Field[Field[point].Partner].Mag, partition.HomeOf(point));
        double pixels = rule.ThresholdPixels(mag), area = Math.PI * pixels * pixels * rule.AlPixelMas * rule.AcPixelMas * 1e-6;
        double rate = Math.Min(0.5, area * rule.FaintDensity);
        int scans = Math.Max(partition[home].Count, doubles[home]);
        double anyRate = evidence.Abundance.OfShare(doubles[home], scans);
        double companion = PortableMath.Log(evidence.Abundance.SourceDensity * area) + anyRate;
        double single = mag < rule.FaintMag ? anyRate : doubles[home] * PortableMath.Log(rate) - scans * rate;
        return (float)(1 / (1 + Odds(companion - single)));
    }

    /// <summary>False detections are mostly faint. The search can do without that, but an honest probability cannot.</summary>
    private double OfBeingFalse(int point)
    {
        if (Field[point].Band < 0 || settings.Likelihood.LoneMags is not [var mean, var scatter])
        {
            return evidence.OfLone(point);
        }

        double z = (Field[point].Mag - mean) / scatter;
        double density = 0.01 + Uncounted * PortableMath.Exp(-z * z / 2) / (Math.Sqrt(Math.Tau) * scatter);
        return evidence.OfLone(point) + (evidence.Magnitudes.LogRange + PortableMath.Log(density));
    }

    private void FindRivals(int cluster, in PlaneTrack track)
    {
        rivals.Clear();
        if (partition.Count == 1)
        {
            return;
        }

        double reach = 2 * RivalSigmas * Math.Max(Field.MeanError, Field[partition[cluster].First].Error);
        foreach (int other in tracks.Crossing(track.Sweep(Field.HalfYears).Widened(reach)))
        {
            if (other != cluster)
            {
                rivals.Add(other);
            }
        }

        partition.Work.Spend((long)Work.Look * rivals.Count * partition[cluster].Count);
    }

    private double OddsOf(int point, int own, int rival)
    {
        int holder = partition.HolderOf(rival, Field[point].Scan);
        double moved = evidence.OfExchange(rival, holder, point) - evidence.Of(own) - evidence.Of(rival);
        if (holder < 0)
        {
            return Odds(moved + evidence.OfExchange(own, point, -1));
        }

        // Two lone detections that change places change nothing.
        bool alone = partition[own].Count == 1, holderAlone = partition[rival].Count == 1;
        return (alone && holderAlone ? 0 : Odds(moved + evidence.OfExchange(own, point, holder)))
            + (alone || holderAlone ? 0 : Odds(moved + evidence.OfExchange(own, point, -1) + evidence.OfLone(holder)));
    }

    private double ChanceOfBeingReal(int cluster)
    {
        if (partition[cluster].Count > MostByChance)
        {
            return 1;
        }

        double apart = 0;
        bool turned = false;
        float angle = Field[partition[cluster].First].ScanAngle;
        foreach (int point in partition.PointsOf(cluster))
        {
            apart += evidence.OfLone(point);
            turned |= settings.Rejection.AreApart(angle, Field[point].ScanAngle);
        }

        // A spike comes back to the same place for as long as the scan angle stays.
        return Math.Min(1 / (1 + Odds(apart - evidence.Of(cluster) - outside)), turned ? 1 : 0.5);
    }
}
