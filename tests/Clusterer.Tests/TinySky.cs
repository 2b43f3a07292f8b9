namespace Gaia.Xm.Clusterer.Tests;

/// <summary>A few stars round one place, seen in visits of two scans, with Gaia's errors. Offsets are arcseconds.</summary>
internal sealed class TinySky(double ra = 120, double dec = 35, int seed = 1)
{
    private readonly TangentPlane plane = TangentPlane.At(ra, dec);
    private readonly Random random = new(seed);

    public static TheoryData<ClusterModel> Models => [ClusterModel.Likelihood, ClusterModel.Edr3];

    public List<Detection> Detections { get; } = [];

    /// <summary>The errors, as a multiple of Gaia's.</summary>
    public double Noise { get; init; } = 1;

    public double DaysBetweenVisits { get; init; } = 83;

    public static float AngleOf(int scan) => scan / 2 * 47 % 360;

    public double TimeOf(int scan) => 1700 + scan / 2 * DaysBetweenVisits + scan % 2 * 106.5 / 1440;

    public Source At(double east, double north, double mag = 18)
    {
        var (starRa, starDec) = plane.DirectionAt(east, north).ToRaDec();
        return new(0, starRa, starDec) { Mag = mag };
    }

    public long[] Observe(Source star, int scans, Func<int, Detection, Detection> change = null) =>
        Observe(star, Enumerable.Range(0, scans), change);

    /// <summary>Gives the identifiers of the new detections.</summary>
    public long[] Observe(Source star, IEnumerable<int> scans, Func<int, Detection, Detection> change = null) =>
    [
        .. scans.Select(scan =>
        {
            var (trueRa, trueDec) = new Track(star).At(TimeOf(scan), new(1.01)).ToRaDec();
            var (sin, cos) = Math.SinCos(AngleOf(scan) * Angles.RadiansPerDegree);
            double along = 0.06 * Noise * Normal(), across = 0.11 * Noise * Normal();
            var (seenRa, seenDec) = TangentPlane.At(trueRa, trueDec)
                .DirectionAt(along * sin + across * cos, along * cos - across * sin).ToRaDec();
            var detection =
                new Detection(Detections.Count + 1, TimeOf(scan), seenRa, seenDec, (float)(star.Mag + 0.2 * Noise * Normal()))
            {
                ScanAngle = AngleOf(scan),
            };
            Detections.Add(change?.Invoke(scan, detection) ?? detection);
            return detection.TransitId;
        }),
    ];

    public double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());

    /// <summary>The detections as points, in no cluster yet.</summary>
    public Partition Unclustered(XmSettings settings)
    {
        var partition = new Partition(settings);
        partition.Load(DetectionGroup.Of(Detections), []);
        return partition;
    }

    public Clustered Cluster(ClusterModel model = ClusterModel.Likelihood) => Cluster(Profiles.Gaia with { Model = model });

    public Clustered Cluster(XmSettings settings) => Clustered.AsOneGroup(Detections, settings);
}
