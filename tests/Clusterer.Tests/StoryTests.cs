namespace Gaia.Xm.Clusterer.Tests;

/// <summary>The three examples of Torra et al. (2021), Sect. 5, from the numbers that the paper gives.</summary>
public sealed class StoryTests
{
    public static TheoryData<ClusterModel> Models => TinySky.Models;

    [Theory]
    [MemberData(nameof(Models))]
    public void Luytens_star_is_one_source_with_its_motion(ClusterModel model)
    {
        var sky = new TinySky(111.85, 5.21);
        var star = sky.At(0, 0, 8.3) with { PmRa = 571.23, PmDec = -3691.49, Parallax = 264.13 };
        long[] transits = sky.Observe(star, 24);
        sky.Detections.Add(sky.Detections[7] with { TransitId = 99, Dec = sky.Detections[7].Dec + 0.1 / 3600, Mag = 9.39f });

        var result = sky.Cluster(model);

        var source = result.WholeStar([.. transits, 99]);
        Assert.Equal(99, Assert.Single(result.Members, member => member.Value.LowPriority).Key);
        Assert.Equal(star.PmRa, source.PmRa, 60.0);
        Assert.Equal(star.PmDec, source.PmDec, 60.0);
        Assert.Equal(star.Parallax, source.Parallax, 70.0);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void The_fading_supernova_is_one_source(ClusterModel model)
    {
        var sky = new TinySky { DaysBetweenVisits = 20 };
        long[] transits = sky.Observe(
            sky.At(0, 0), 18, (scan, d) => d with { Mag = scan < 8 ? 17.78f + scan * 0.02f : 20.52f + scan * 0.01f });

        var source = sky.Cluster(model).WholeStar(transits);

        Assert.Equal(sky.Detections.Average(detection => detection.Mag), source.Mag, 0.001);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void The_lone_bad_detection_is_rejected_and_splits_nothing(ClusterModel model)
    {
        var sky = new TinySky();
        long[] star = sky.Observe(sky.At(0, 0, 20.1), 40), neighbour = sky.Observe(sky.At(-1.2, 0.9, 20.7), [10, 11]);
        long bad = sky.Observe(sky.At(1.1, -0.3, 20.5), [23], (_, d) => d with { UsableWindows = 2 })[0];

        var result = sky.Cluster(model);

        result.WholeStar(star);
        result.WholeStar(neighbour);
        Assert.Equal(Membership.Rejected(RejectReason.Cluster), result.Members[bad]);
    }
}
