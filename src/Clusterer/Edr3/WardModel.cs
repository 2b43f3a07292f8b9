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
    public void Open(int point)
    {
        int cluster = partition.Open();
        partition.Add(point, cluster);
        Buffers.Reserve(ref clusters, partition.Count);
        clusters[cluster] = (WardSums.Of(partition.Field[point]), 0);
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
        // The amplitude is that from before the merge: the union's own would make the limit hold always.
        partition.Work.Spend(3 * Work.Look);
        double amplitude = double.MaxNative(clusters[a].Amplitude, clusters[b].Amplitude);
        return Dissimilarity(clusters[a].Sums, partition.MagnitudesOf(a), clusters[b].Sums, partition.MagnitudesOf(b), amplitude);
    }

    /// <summary>The same for a cluster and a point, or infinity if the point would grow the amplitude too much (Sect. 5.2).</summary>
    public double DissimilarityOfAssembly(int cluster, int point)
    {
        var (sums, amplitude) = clusters[cluster];
        var lone = WardSums.Of(partition.Field[point]);
        double dissimilarity = Dissimilarity(sums, partition.MagnitudesOf(cluster), lone, partition.MagnitudesOfPoint(point), amplitude);
        var track = (sums + lone).Fit(Damping(sums.Count + 1));
        double most = settings.AmplitudeGrowth * amplitude;
        return double.IsFinite(dissimilarity) && SquaredDistance(point, track) < most * most && Amplitude(cluster, track) < most
            ? dissimilarity
            : double.PositiveInfinity;
    }

    /// <summary>Adds a point that is in no cluster.</summary>
    public void Assemble(int cluster, int point)
    {
        partition.Add(point, cluster);
        var sums = clusters[cluster].Sums + WardSums.Of(partition.Field[point]);
        clusters[cluster] = (sums, Amplitude(cluster, sums.Fit(Damping(sums.Count))));
    }

    public double CentreDistance(int a, int b)
    {
        Trajectory first = clusters[a].Sums.Fit(double.PositiveInfinity), second = clusters[b].Sums.Fit(double.PositiveInfinity);
        return Math.Sqrt((first.X - second.X) * (first.X - second.X) + (first.Y - second.Y) * (first.Y - second.Y));
    }

    private double Dissimilarity(
        in WardSums a, ReadOnlySpan<MagnitudeSums> magsA, in WardSums b, ReadOnlySpan<MagnitudeSums> magsB, double amplitude)
    {
        var union = a + b;
        double damping = Damping(union.Count), together = union.Residuals(damping), apart = a.Residuals(damping) + b.Residuals(damping);
        for (int band = 0; band < magsA.Length; band++)
        {
            together += magWeight * (magsA[band] + magsB[band]).Scatter;
            apart += magWeight * (magsA[band].Scatter + magsB[band].Scatter);
        }

        double parallaxError = amplitude > settings.AmplitudeThresholdArcsec ? amplitude : settings.ParallaxErrorArcsec;
        return together < Limit(parallaxError) * union.Count ? together - apart : double.PositiveInfinity;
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
            most = double.MaxNative(most, SquaredDistance(point, track));
        }

        return Math.Sqrt(most);
    }

    private double SquaredDistance(int point, in Trajectory track)
    {
        ref readonly var detection = ref partition.Field[point];
        var (x, y) = track.At(detection.Years);
        return (detection.X - x) * (detection.X - x) + (detection.Y - y) * (detection.Y - y);
    }
}
