using Gaia.Xm.Core;
using static Gaia.Xm.Clusterer.Lengths;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// Torra et al. (2021), Sect. 5.1: the Ward dissimilarity with motion and magnitude, and the limit on a cluster's variance.
/// </summary>
internal sealed class WardModel(Partition partition, Edr3Settings settings)
{
    /// <summary>
    /// An amplitude is measured afresh once the track has moved by this share of it, which spares a large cluster.
    /// </summary>
    private const double AmplitudeTolerance = 0.01;

    private readonly double magWeight = settings.ArcsecPerMag * settings.ArcsecPerMag;
    private (WardSums Sums, double Amplitude, PlaneTrack MeasuredOn)[] clusters = [];

    /// <summary>No cluster's limit on the variance is lower than this.</summary>
    public double LeastLimit => Limit(Math.Min(settings.ParallaxErrorArcsec, settings.AmplitudeThresholdArcsec));

    /// <summary>For a cluster that a merge emptied, those of the union that it went into.</summary>
    public WardSums SumsOf(int cluster) => clusters[cluster].Sums;

    /// <summary>Puts a point in a new cluster.</summary>
    public int Open(int point)
    {
        int cluster = partition.Open();
        partition.Add(point, cluster);
        Arrays.Reserve(ref clusters, partition.Count);
        var sums = WardSums.Of(partition.Field[point]);
        clusters[cluster] = (sums, 0, sums.Fit(double.PositiveInfinity));
        return cluster;
    }

    /// <summary>Works out the union of two clusters, which the caller then merges in the partition.</summary>
    public void Unite(int a, int b)
    {
        var (larger, smaller) = SumsOf(a).Count >= SumsOf(b).Count ? (a, b) : (b, a);
        var (_, amplitude, measuredOn) = clusters[larger];
        var sums = SumsOf(a) + SumsOf(b);
        var track = sums.Fit(Damping(sums.Count));
        if (!(Shift(track, measuredOn) < AmplitudeTolerance * amplitude))
        {
            (amplitude, measuredOn) = (Amplitude(larger, track), track);
        }

        clusters[a] = clusters[b] = (sums, Math.Max(amplitude, Amplitude(smaller, track)), measuredOn);
    }

    /// <summary>Δ(Ci, Cj), or infinity if the union's variance would be over the limit.</summary>
    public double Dissimilarity(int a, int b)
    {
        partition.Work.Spend(6 * Work.Look);
        var union = SumsOf(a) + SumsOf(b);
        double damping = Damping(union.Count), together = union.Residuals(damping);
        double apart = SumsOf(a).Residuals(damping) + SumsOf(b).Residuals(damping);
        ReadOnlySpan<MagnitudeSums> magsA = partition.MagnitudesOf(a), magsB = partition.MagnitudesOf(b);
        for (int band = 0; band < magsA.Length; band++)
        {
            together += magWeight * (magsA[band] + magsB[band]).Scatter;
            apart += magWeight * (magsA[band].Scatter + magsB[band].Scatter);
        }

        // The amplitude is that from before the merge: the union's own would make the limit hold always.
        double amplitude = double.MaxNative(clusters[a].Amplitude, clusters[b].Amplitude);
        double parallaxError = amplitude > settings.AmplitudeThresholdArcsec ? amplitude : settings.ParallaxErrorArcsec;
        double variance = (together - union.Penalty(damping)) / union.Count;
        return variance < Limit(parallaxError) ? together - apart : double.PositiveInfinity;
    }

    /// <summary>Sect. 5.2, condition (iii): A(O ∪ C) &lt; 2 A(C).</summary>
    public bool KeepsAmplitude(int confirmed, int lone)
    {
        var union = SumsOf(confirmed) + SumsOf(lone);
        var track = union.Fit(Damping(union.Count));
        var (_, amplitude, measuredOn) = clusters[confirmed];
        double most = settings.AmplitudeGrowth * amplitude;
        return Amplitude(lone, track) < most
            && (amplitude + Shift(track, measuredOn) < most || Amplitude(confirmed, track) < most);
    }

    public double CentreDistance(int a, int b)
    {
        PlaneTrack first = SumsOf(a).Fit(double.PositiveInfinity), second = SumsOf(b).Fit(double.PositiveInfinity);
        return Math.Sqrt(Squared(first.X - second.X, first.Y - second.Y));
    }

    /// <summary>At least the distance between two tracks, at any time in the group's span.</summary>
    private double Shift(in PlaneTrack a, in PlaneTrack b) =>
        Math.Abs(a.X - b.X) + Math.Abs(a.Y - b.Y)
        + (Math.Abs(a.MotionX - b.MotionX) + Math.Abs(a.MotionY - b.MotionY)) * partition.Field.HalfYears;

    /// <summary>σ²lim.</summary>
    private double Limit(double parallaxError) =>
        settings.PositionErrorArcsec * settings.PositionErrorArcsec + parallaxError * parallaxError;

    private double Damping(int count) =>
        count <= settings.StaticDetections ? double.PositiveInfinity : settings.MotionDampingYears * settings.MotionDampingYears;

    /// <summary>A(C): the furthest that a detection lies from the track.</summary>
    private double Amplitude(int cluster, in PlaneTrack track)
    {
        partition.Work.Spend((long)Work.Look * partition[cluster].Count);
        double most = 0;
        foreach (int point in partition.PointsOf(cluster))
        {
            ref readonly var detection = ref partition.Field[point];
            var (x, y) = track.At(detection.Years);
            most = double.MaxNative(most, Squared(detection.X - x, detection.Y - y));
        }

        return Math.Sqrt(most);
    }
}
