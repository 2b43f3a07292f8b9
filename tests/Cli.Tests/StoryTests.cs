namespace Gaia.Xm.Cli.Tests;

/// <summary>The three cases that Torra et al. (2021) draw, rebuilt from the figures that the paper gives.</summary>
public class StoryTests
{
    public static TheoryData<string, int> ModelsAndSeeds =>
        new() { { "likelihood", 1 }, { "likelihood", 2 }, { "likelihood", 3 }, { "edr3", 1 }, { "edr3", 2 }, { "edr3", 3 } };

    [Theory]
    [MemberData(nameof(ModelsAndSeeds))]
    public void The_four_fragments_of_Luytens_star_merge_into_one_source_with_its_motion(string model, int seed)
    {
        var star = new Source(0, 111.8546, 5.2094) { PmRa = 571.23, PmDec = -3691.49, Parallax = 264.13 };
        var fragments = new[] { 1750.0, 1950, 2150, 2330 }.Select(
            (time, i) => (Id: i + 1, At: new Track(star).At(time, new(1.01)).ToRaDec()));

        var run = SmallRun.Of(
            Observe(star, seed, 24, _ => 8.4),
            "source_id,ra,dec,phot_g_mean_mag\n" + string.Join('\n', fragments.Select(f => $"{f.Id},{f.At.Ra},{f.At.Dec},8.48")),
            "--model", model);

        var source = Assert.Single(run.Sources);
        Assert.Equal(("merged", "24"), (source["status"], source["matched_transits"]));
        Assert.Equal(571.23, source.Number("pmra"), 100.0);
        Assert.Equal(-3691.49, source.Number("pmdec"), 100.0);
        Assert.Equal(Enumerable.Repeat($"{source["source_id"]} merged", 4),
            run.Lineage.Select(row => $"{row["new_source_id"]} {row["fate"]}"));
    }

    [Theory]
    [MemberData(nameof(ModelsAndSeeds))]
    public void A_fading_supernova_is_one_source(string model, int seed)
    {
        var run = SmallRun.Of(
            Observe(new Source(0, 65.3, 12.7), seed, 18, scan => scan < 7 ? 17.8 + 0.03 * scan : 20.3 + 0.02 * scan),
            "source_id,ra,dec,phot_g_mean_mag\n1,65.3,12.7,17.86\n2,65.30001,12.7,20.79",
            "--model", model);

        Assert.Equal("18", Assert.Single(run.Sources)["matched_transits"]);
    }

    [Theory]
    [MemberData(nameof(ModelsAndSeeds))]
    public void A_lone_bad_detection_is_rejected_and_splits_no_source(string model, int seed)
    {
        var run = SmallRun.Of(
            Observe(new Source(0, 295.2, 18.9), seed, 42, _ => 20.1) + $"\n999,1700,{295.2 + 0.9 / 3600},18.9,20.8,0,2",
            "source_id,ra,dec,phot_g_mean_mag\n1,295.2,18.9,20.09",
            "--model", model);

        Assert.Equal(["999", "cluster"], Assert.Single(run.Rejected).Values);
        Assert.Equal(("1", "42"), (Assert.Single(run.Sources)["source_id"], run.Sources[0]["matched_transits"]));
    }

    private static string Observe(Source star, int seed, int scans, Func<int, double> mag)
    {
        var random = new Random(seed);
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        return "transit_id,time,ra,dec,mag,scan_angle,usable_windows\n" + string.Join('\n', Enumerable.Range(0, scans).Select(scan =>
        {
            double time = 1700 + 1000.0 * scan / scans, angle = 360 * random.NextDouble(), along = 0.06 * Normal(),
            across = 0.11 * Normal();
            var (sin, cos) = Math.SinCos(angle * Angles.RadiansPerDegree);
            var (ra, dec) = new Track(star).At(time, new(1.01)).ToRaDec();
            (ra, dec) = TangentPlane.At(ra, dec).DirectionAt(along * sin + across * cos, along * cos - across * sin).ToRaDec();
            return $"{scan + 1},{time},{ra},{dec},{mag(scan) + 0.15 * Normal()},{angle},10";
        }));
    }
}
