namespace Gaia.Xm.Clusterer.Tests;

public sealed class GeometryTests
{
    public static TheoryData<ClusterModel> Models => TinySky.Models;

    [Theory]
    [InlineData(359.99998, 0, 0.00002, 0, 0, 0)]
    [InlineData(-10, 20, 350, 20, 350, 20)]
    [InlineData(0, 89.99998, 180, 89.99998, 0, 90)]
    [InlineData(0, -89.99998, 180, -89.99998, 0, -90)]
    [InlineData(89.99998, 60, 90.00002, 60, 90, 60)]
    public void Two_lone_detections_across_a_seam_are_one_source_between_them(
        double ra1, double dec1, double ra2, double dec2, double ra, double dec)
    {
        foreach (var settings in new[] { Profiles.Gaia, Profiles.Generic, Profiles.Gaia with { Model = ClusterModel.Edr3 } })
        {
            var source = Clustered.AsOneGroup([new(1, 2000, ra1, dec1, 18), new(2, 2030, ra2, dec2, 18)], settings)
                .WholeStar(1, 2);

            Assert.InRange(Vector3D.FromRaDec(source.Ra, source.Dec).ArcsecTo(Vector3D.FromRaDec(ra, dec)), 0, 1e-5);
            Assert.InRange(source.Ra, 0, Math.BitDecrement(360.0));
            Assert.False(source.HasMotion);
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_star_may_move_across_a_pole(ClusterModel model)
    {
        var sky = new TinySky(40, 90);
        var star = new Source(0, 40, 90 - 0.3 / 3600) { PmRa = 200, PmDec = 2000, Mag = 14 };
        long[] transits = sky.Observe(star, 26);

        var source = sky.Cluster(model).WholeStar(transits);

        Assert.All([1700, 2200, 2700],
            time => Assert.InRange(new Track(source).MeanAt(time).ArcsecTo(new Track(star).MeanAt(time)), 0, 0.1));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_pair_0_4_arcsec_apart_along_the_scan_is_two_sources(ClusterModel model)
    {
        var sky = new TinySky { Noise = 0 };
        long[] south = sky.Observe(sky.At(0, 0), 20, (_, d) => d with { ScanAngle = 0 });
        long[] north = sky.Observe(sky.At(0, 0.4), 20, (_, d) => d with { ScanAngle = 0 });

        var result = sky.Cluster(model);

        result.WholeStar(south);
        result.WholeStar(north);
        Assert.DoesNotContain(result.Members.Values, member => member.LowPriority);
    }

    [Fact]
    public void Errors_turn_with_each_detections_own_north_near_a_pole()
    {
        // Two scans towards the pole, from meridians 90° apart, cross at a right angle: each fixes one axis.
        Detection first = new(1, 2000, 0, 90 - 0.2 / 3600) { ScanAngle = 0, AlErrorMas = 10, AcErrorMas = 1000 };

        var source = Clustered.AsOneGroup([first, first with { TransitId = 2, Time = 2001, Ra = 90 }], Profiles.Gaia)
            .WholeStar(1, 2);

        Assert.Equal(45, source.Ra, 0.1);
        Assert.Equal(0.2 * Math.Sqrt(2), (90 - source.Dec) * 3600, 0.001);
    }
}
