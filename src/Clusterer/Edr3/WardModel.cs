using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>Torra et al. (2021), Sect. 5.1: the Ward dissimilarity with motion and magnitude, and the limit on a cluster's variance.</summary>
internal sealed class WardModel(Partition partition, Edr3Settings settings)
{
    private readonly double magWeight = settings.ArcsecPerMag * settings.ArcsecPerMag;
    private (WardSums Sums, double Amplitude)[] clusters = [];

    /// <summary>No cluster's limit on the variance is lower than this.</summary>
    public double LeastLimit => Limit(Math.Min(settings.ParallaxErrorArcsec, settings.AmplitudeThresholdArcsec));

    /// <summary>Puts a point in a new cluster.</summary>
    public int Open(int point)
    {
        int cluster = partition.Open();
        partition.Add(point, cluster);
        Buffers.Reserve(ref clusters, partition.Count);
        clusters[cluster] = (WardSums.Of(partition.Field[point]), 0);
        return cluster;
    }

    /// <summary>Takes note that two clusters of the partition were merged into one of them.</summary>
    public void Merged(int a, int b, int kept)
    {
        var sums = clusters[a].Sums + clusters[b].Sums;
        clusters[kept] = (sums, Amplitude(kept, sums.Fit(Damping(sums.Count))));
    }

    /// <summary>Δ(Ci, Cj), or infinity if the union's variance would be over the limit.</summary>
    public double Dissimilarity(int a, int b)
    {
        partition.Work.Spend(3 * Work.Look);
        var union = clusters[a].Sums + clusters[b].Sums;
        double damping = Damping(union.Count), together = union.Residuals(damping);
        double apart = clusters[a].Sums.Residuals(damping) + clusters[b].Sums.Residuals(damping);
        ReadOnlySpan<MagnitudeSums> magsA = partition.MagnitudesOf(a), magsB = partition.MagnitudesOf(b);
        for (int band = 0; band < magsA.Length; band++)
        {
            together += magWeight * (magsA[band] + magsB[band]).Scatter;
            apart += magWeight * (magsA[band].Scatter + magsB[band].Scatter);
        }

        // The amplitude is that from before the merge: the union's own would make the limit hold always.
        double amplitude = double.MaxNative(clusters[a].Amplitude, clusters[b].Amplitude);
        double parallaxError = amplitude > settings.AmplitudeThresholdArcsec ? amplitude : settings.ParallaxErrorArcsec;
        return together < Limit(parallaxError) * union.Count ? together - apart : double.PositiveInfinity;
    }

    /// <summary>Sect. 5.2, condition (iii): A(O ∪ C) &lt; 2 A(C).</summary>
    public bool KeepsAmplitude(int confirmed, int lone)
    {
        var union = clusters[confirmed].Sums + clusters[lone].Sums;
        var track = union.Fit(Damping(union.Count));
        double most = settings.AmplitudeGrowth * clusters[confirmed].Amplitude;
        return Amplitude(lone, track) < most && Amplitude(confirmed, track) < most;
    }

    public double CentreDistance(int a, int b)
    {
        Trajectory first = clusters[a].Sums.Fit(double.PositiveInfinity), second = clusters[b].Sums.Fit(double.PositiveInfinity);
        return Math.Sqrt((first.X - second.X) * (first.X - second.X) + (first.Y - second.Y) * (first.Y - second.Y));
    }

    /// <summary>σ²lim.</summary>
    private double Limit(double parallaxError) => settings.PositionErrorArcsec * settings.PositionErrorArcsec + parallaxError * parallaxError;

    private double Damping(int count) =>
        count <= settings.StaticDetections ? double.PositiveInfinity : settings.MotionDampingYears * settings.MotionDampingYears;

    /// <summary>A(C): the furthest that a detection lies from the track.</summary>
    private double Amplitude(int cluster, in Trajectory track)
    {
        partition.Work.Spend(4L * partition[cluster].Count);
        double most = 0;
        foreach (int point in partition.PointsOf(cluster))
        {
            ref readonly var detection = ref partition.Field[point];
            var (x, y) = track.At(detection.Years);
            most = double.MaxNative(most, (detection.X - x) * (detection.X - x) + (detection.Y - y) * (detection.Y - y));
        }

        return Math.Sqrt(most);
    }
}
