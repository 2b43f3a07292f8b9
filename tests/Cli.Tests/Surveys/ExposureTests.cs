namespace Gaia.Xm.Cli.Tests.Surveys;

public class ExposureTests
{
    [Theory]
    [InlineData(150, 20, 0)]
    [InlineData(45, 0, 6)]
    [InlineData(0, 89.999, 13)]
    public void A_badly_shifted_exposure_is_moved_for_matching_and_named_but_exported_as_given(double ra, double dec, int bad)
    {
        var camera = new Camera(ra, dec).Field(4, 25).Observe(visit => visit == bad ? (-5, 4) : (0, 0));

        var run = SmallRun.Of(camera.Csv(), null, "--with-detections");

        Assert.Equal(16, camera.WholeStars(run));
        Assert.Contains($"MJD {camera.Mjds[bad]} ",
            Assert.Single(run.Errors.Split('\n'), line => line.StartsWith("warning", StringComparison.Ordinal)));
        Assert.Equal(camera.Rows.Select(row => row.Dec).Order(), run.Matches.Select(row => row.Number("dec")).Order(),
            (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Theory]
    [InlineData(0, 0.03, 10)]
    [InlineData(0.1, 0.2, 70)]
    [InlineData(0.35, 1.5, 250)]
    public void A_common_motion_survives_the_removal_of_offsets(double jitterArcsec, double motionArcsec, double toleranceMas)
    {
        var camera = new Camera { ErrorArcsec = 0.03 }.Field(8, 25, motionArcsec);
        camera.Observe(_ => (jitterArcsec * camera.Normal(), jitterArcsec * camera.Normal()));

        var run = SmallRun.Of(camera.Csv());

        Assert.Equal(64, camera.WholeStars(run));
        Assert.Equal(1000 * motionArcsec, run.Sources.Average(source => source.Number("pmra")), toleranceMas);
        Assert.InRange(run.Matches.Average(match => match.Number("distance")), 20, 50);
    }

    [Theory]
    [InlineData("overlapping chips")]
    [InlineData("a second reduction")]
    [InlineData("times that lost their digits")]
    public void Repeats_within_an_exposure_join_their_star_and_a_close_pair_stays_two(string cause)
    {
        var camera = new Camera().Field(6, 30).Star(200, 0).Star(200.5, 0).Observe(copiesOf: (star, visit) => cause switch
        {
            "overlapping chips" => star % 6 == 2 && star < 36 && visit % 4 > 0 ? 2 : 1,
            "a second reduction" => 2,
            _ => 3 + visit % 4,
        });

        var run = SmallRun.Of(camera.Csv());

        Assert.Equal(38, camera.WholeStars(run));
        Assert.Equal(camera.Rows.Count - 38 * 14, run.Matches.Count(match => match["low_priority"] == "true"));
    }

    [Fact]
    public void A_blend_of_two_known_neighbours_is_flagged_and_pulls_neither_fit()
    {
        // In visits 3, 7 and 11 stars 36 and 37 are seen as 38: at their centre of light, with their summed flux.
        var camera = new Camera { ErrorArcsec = 0.04 }.Field(6, 30).Star(200, 0, 17).Star(201.5, 0, 17.75).Star(200.5, 0, 16.56)
            .Observe(copiesOf: (star, visit) => star < 36 || star == 38 == (visit % 4 == 3) ? 1 : 0);

        var run = SmallRun.Of(camera.Csv());

        var blends = run.Matches.FindAll(match => match["blended"] == "true");
        Assert.Equal(
            camera.Rows.Where(row => row.Star == 38).Select(row => $"{row.Id}"), blends.Select(match => match["transit_id"]));
        var brighter = run.Sources.Single(source => source["source_id"] == blends[0]["source_id"]);
        Assert.Equal(17, brighter.Number("phot_g_mean_mag"), 0.03);
        Assert.All(blends, blend => Assert.InRange(blend.Number("probability"), 0.99, 1));
        Assert.Equal(
            200, TangentPlane.At(150, 20).Project(Vector3D.FromRaDec(brighter.Number("ra"), brighter.Number("dec"))).East, 0.05);
    }

    [Fact]
    public void A_blend_of_two_equal_stars_is_as_likely_the_one_s_as_the_other_s()
    {
        var camera = new Camera { ErrorArcsec = 0.04 }.Field(6, 30).Star(200, 0, 17).Star(201.5, 0, 17).Star(200.75, 0, 16.25)
            .Observe(copiesOf: (star, visit) => star < 36 || star == 38 == (visit % 4 == 3) ? 1 : 0);

        var doubted = SmallRun.Of(camera.Csv()).Matches.FindAll(match => match.Number("probability") < 0.9);

        Assert.Equal(
            camera.Rows.Where(row => row.Star == 38).Select(row => $"{row.Id}"), doubted.Select(match => match["transit_id"]));
        Assert.All(doubted, blend => Assert.Equal(0.5, blend.Number("probability"), 0.1));
    }

    [Fact]
    public void Days_in_any_order_give_the_bytes_of_one_run_with_offsets_borrowed_and_fast_stars_joined()
    {
        using var scratch = new Scratch();
        var camera = new Camera(45, 0) { Mjds = [.. Enumerable.Range(0, 9).Select(year => 57400.0 + 400 * year)] }
            .Field(5, 50).Star(0, 12, 14, motionArcsec: 9);
        camera.Observe(_ => (0.3 * camera.Normal(), 0.3 * camera.Normal()));
        Xm.Do("run", scratch.Write("all.csv", camera.Csv()), "--out", scratch["one"]);

        Xm.Do("init", scratch["work"]);
        foreach (int day in new[] { 4, 0, 8, 2, 7, 1, 5, 3, 6 })
        {
            Xm.Do("ingest", scratch["work"], scratch.Write($"{day}.csv", camera.Csv(wanted: mjd => mjd == camera.Mjds[day])));
            Xm.Do("work", scratch["work"], "--until-idle");
        }

        Xm.Do("export", scratch["work"], "--out", scratch["days"]);
        Assert.Equal(Xm.Files(scratch["one"]), Xm.Files(scratch["days"]));
        Assert.Equal(26, camera.WholeStars(SmallRun.In(scratch["days"])));
        Assert.Contains(" 26 sources", Xm.Do("status", scratch["work"]).Output);
    }
}
