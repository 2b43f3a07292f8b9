namespace Gaia.Xm.Clusterer.Tests;

/// <summary>Doubles, rescue and cluster rejection, which both models share.</summary>
public sealed class FinishingTests
{
    public static TheoryData<ClusterModel> Models => TinySky.Models;

    [Theory]
    [InlineData(new[] { 4 }, 100, true)]
    [InlineData(new[] { 5 }, 500, false)]
    [InlineData(new[] { 10 }, 501, true)]
    [InlineData(new[] { -1 }, float.NaN, false)]
    [InlineData(new[] { 3, 3 }, 100, false)]
    [InlineData(new[] { 2, 9 }, 100, false)]
    [InlineData(new[] { 2, 0, 9 }, 100, true)]
    [InlineData(new[] { 9, 9, 9 }, 600, true)]
    public void A_cluster_of_poor_detections_is_rejected_unless_one_is_kept(int[] windows, float attitudeErrorMas, bool rejected)
    {
        var sky = new TinySky();
        sky.Observe(sky.At(0, 0), windows.Length,
            (scan, d) => d with { UsableWindows = (sbyte)windows[scan], AttitudeErrorMas = attitudeErrorMas });

        Assert.All(sky.Cluster().Members.Values,
            member => Assert.Equal(rejected ? Membership.Rejected(RejectReason.Cluster) : new(0), member));

        sky.Detections[0] = sky.Detections[0] with { Traits = DetectionTraits.Kept };
        Assert.Equal([windows.Length], sky.Cluster().Sizes);
    }

    [Theory]
    [InlineData(DetectionTraits.None, -1)]
    [InlineData(DetectionTraits.Kept, 0)]
    public void A_double_shares_its_partners_fate(DetectionTraits traits, int cluster)
    {
        Detection poor = new(1, 2000, 10, 20, 12) { UsableWindows = 1 };

        var result = Clustered.AsOneGroup([poor, poor with { TransitId = 2, Mag = 13, Traits = traits }], Profiles.Gaia);

        Assert.All(result.Members.Values, member => Assert.Equal(cluster, member.Cluster));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_double_enters_no_fit(ClusterModel model)
    {
        var sky = new TinySky { Noise = 0 };
        long[] transits = [.. sky.Observe(sky.At(0, 0, 10), 12), .. sky.Observe(sky.At(0.15, 0, 11), [3, 4])];

        var result = sky.Cluster(model);

        var source = result.WholeStar(transits);
        Assert.Equal((120, 35, 10), (source.Ra, source.Dec, source.Mag));
        Assert.Equal(transits[^2..], result.Members.Where(member => member.Value.LowPriority).Select(member => member.Key));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_companion_within_the_threshold_in_some_scans_keeps_those_detections(ClusterModel model)
    {
        var sky = new TinySky { Noise = 0.3 };
        long[] primary = sky.Observe(sky.At(0, 0), 24), companion = sky.Observe(sky.At(0.35, 0, 18.5), 24);

        var result = sky.Cluster(model);

        result.WholeStar(primary);
        result.WholeStar(companion);
        Assert.DoesNotContain(result.Members.Values, member => member.LowPriority);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_star_that_is_mostly_suspect_is_rescued_whole(ClusterModel model)
    {
        var sky = new TinySky();
        long[] transits = sky.Observe(sky.At(0, 0), 24, (scan, d) => scan is 4 or 15 ? d : Suspect(d));

        sky.Cluster(model).WholeStar(transits);
    }

    [Theory]
    [InlineData(0, 18, 12, false)]
    [InlineData(0, 18, 5, true)]
    [InlineData(0.7, 18, 12, true)]
    [InlineData(0, 21, 12, true)]
    public void A_suspect_is_rejected_if_the_star_has_its_scan_or_does_not_match(
        double arcsecOff, double mag, int scan, bool rejected)
    {
        var sky = new TinySky { Noise = 0 };
        sky.Observe(sky.At(0, 0), 12);
        long suspect = sky.Observe(sky.At(arcsecOff, 0, mag), [scan], (_, d) => Suspect(d))[0];

        Assert.Equal(rejected ? Membership.Rejected(RejectReason.VeryBrightSource) : new(0), sky.Cluster().Members[suspect]);
    }

    [Theory]
    [InlineData(31, 4)]
    [InlineData(210, 4)]
    [InlineData(75, 5)]
    public void Only_a_star_seen_at_another_scan_angle_rescues(float scanAngle, int size)
    {
        var sky = new TinySky { Noise = 0 };
        sky.Observe(sky.At(0, 0), 5, (scan, d) =>
            scan < 4 ? d with { ScanAngle = 30 } : Suspect(d) with { ScanAngle = scanAngle });

        Assert.Equal([size], sky.Cluster().Sizes);
    }

    [Fact]
    public void One_chance_coincidence_rescues_nothing()
    {
        var sky = new TinySky { Noise = 0 };
        sky.Observe(sky.At(0, 0), [0, 6], (scan, d) => scan == 0 ? d : Suspect(d));

        Assert.Equal([1], sky.Cluster().Sizes);
    }

    private static Detection Suspect(Detection detection) => detection with { Verdict = RejectReason.VeryBrightSource };
}
