using System.Text.Json.Nodes;

namespace Gaia.Xm.Cli.Tests.Surveys;

public class PublishingTests
{
    [Fact]
    public void Motions_that_each_star_barely_shows_are_right_on_average()
    {
        var run = SmallRun.Of(new Camera { ErrorArcsec = 0.06 }.Field(14, 30, motionArcsec: 0.02).Observe().Csv());

        Assert.Equal(20, run.Sources.Average(source => source.Number("pmra")), 4.0);
    }

    [FactNeeding("python:numpy", "python:astropy")]
    public void A_fit_with_its_errors_and_correlations_is_that_of_plain_least_squares()
    {
        using var scratch = new Scratch();
        string detections =
            scratch.Write("d.csv", new Camera().Star(0, 0, motionArcsec: 0.04).Observe().Csv(",ra_error,dec_error", ",90,70"));
        Xm.Do("run", detections, "--out", scratch["out"], "--no-report");
        var source = Assert.Single(SmallRun.In(scratch["out"]).Sources);

        var expected = JsonNode.Parse(Shell.Python(
            """
            import sys, json, erfa, numpy as np
            d = np.genfromtxt(sys.argv[1], delimiter=",", names=True)
            a, b, t = np.radians(150), np.radians(20), 2000 + (d["mjd"] - 51544.5) / 365.25 - float(sys.argv[2])
            earth = erfa.epv00(2400000.5, d["mjd"])[1]["p"]
            east, north = [-np.sin(a), np.cos(a), 0], [-np.sin(b) * np.cos(a), -np.sin(b) * np.sin(a), np.cos(b)]
            design = np.vstack([np.c_[t**0, 0 * t, -earth @ east, t, 0 * t] / 90, np.c_[0 * t, t**0, -earth @ north, 0 * t, t] / 70])
            seen = np.r_[(d["ra"] - 150) * np.cos(b) / 90, (d["dec"] - 20) / 70] * 3.6e6
            cov = np.linalg.inv(design.T @ design)
            fit, errors, names = cov @ design.T @ seen, np.sqrt(np.diag(cov)), ["ra", "dec", "parallax", "pmra", "pmdec"]
            print(json.dumps({**dict(zip(names[2:], fit[2:])), **{f"{n}_error": e for n, e in zip(names, errors)},
                **{f"{names[i]}_{names[j]}_corr": cov[i, j] / errors[i] / errors[j] for i in range(5) for j in range(i + 1, 5)},
                "unit_weight_error": np.sqrt(np.sum((seen - design @ fit)**2) / (len(seen) - 5)),
                "first_time": d["mjd"].min() - 55197, "last_time": d["mjd"].max() - 55197}))
            """, detections, source["ref_epoch"])).AsObject();

        // Our observer's place is good to 0.01 au.
        Assert.All(expected, pair => Assert.Equal((double)pair.Value, source.Number(pair.Key),
            pair.Key.EndsWith("corr", StringComparison.Ordinal) || pair.Key[0] == 'u' ? 0.01 : 0.6));
        Assert.Equal(21, expected.Count);
    }

    [Theory]
    [InlineData(3, 3, 5)]
    [InlineData(2, 2, 12)]
    public void Two_transients_are_two_sources_that_do_not_move(double arcsec, int years, int nights)
    {
        double[] mjds =
            [.. Enumerable.Range(0, 2 * nights).Select(night => 58400.0 + night % nights + night / nights * 365 * years)];
        var camera = new Camera { Mjds = mjds }.Star(0, 0, 19).Star(arcsec, 0, 19)
            .Observe(copiesOf: (star, night) => night / nights == star ? 1 : 0);

        var run = SmallRun.Of(camera.Csv());

        Assert.Equal(2, camera.WholeStars(run));
        Assert.All(run.Sources, source => Assert.Equal("", source["pmra"]));
    }

    [Theory]
    [InlineData(150, 20)]
    [InlineData(45, 0)]
    [InlineData(0, -90)]
    public void A_fast_star_seen_five_times_in_twelve_years_is_whole_across_cell_edges(double ra, double dec)
    {
        using var scratch = new Scratch();
        var camera = new Camera(ra, dec) { Mjds = [56600, 57500, 58850, 59400, 60983] }.Field(4, 60)
            .Star(3, 2, 14, motionArcsec: 11.5).Observe();

        Xm.Do("run", scratch.Write("d.csv", camera.Csv()), "--out", scratch["out"], "--work", scratch["work"]);

        var run = SmallRun.In(scratch["out"]);
        Assert.Equal(17, camera.WholeStars(run));
        var fast = Assert.Single(run.Sources, source => source.Number("phot_g_mean_mag") < 14.5);
        Assert.Equal(11_500, double.Hypot(fast.Number("pmra"), fast.Number("pmdec")), 100.0);
        Assert.Contains(fast["source_id"],
            Xm.Do("explain", scratch["work"], "--transit", $"{camera.Rows[^1].Id}", "--out", scratch["e.svg"]).Output);
    }

    [Fact]
    public void Noisy_fits_as_the_next_catalogue_cost_no_identifier()
    {
        using var scratch = new Scratch();
        var camera = new Camera { ErrorArcsec = 0.05, Mjds = [58000, 58080, 58160, 58240, 58300, 63500, 63600, 63700] }
            .Field(12, 9).Observe();
        Xm.Do(
            "run", scratch.Write("early.csv", camera.Csv(wanted: mjd => mjd < 60000)), "--out", scratch["early"], "--no-report");

        var later = SmallRun.Of(camera.Csv(wanted: mjd => mjd > 60000), File.ReadAllText(scratch["early"] + "/sources.csv"));

        var early = SmallRun.In(scratch["early"]);
        Assert.Contains(early.Sources, source => source["pmra"] != "" && 15 * Math.Abs(source.Number("pmra")) > 2000);
        Assert.Equal(144, camera.WholeStars(later with { Matches = [.. early.Matches, .. later.Matches] }));
    }

    [Fact]
    public void An_unseen_catalogue_source_beside_a_star_is_kept_when_asked()
    {
        var camera = new Camera().Star(0, 0).Star(3, 0, 22).Observe(copiesOf: (star, _) => 1 - star);
        string catalogue = camera.Catalogue(0);

        var (kept, plain) = (SmallRun.Of(camera.Csv(), catalogue, "--keep-unmatched"), SmallRun.Of(camera.Csv(), catalogue));

        Assert.Equal(["1 14", "2 0"], kept.Sources.Select(source => $"{source["source_id"]} {source["matched_transits"]}"));
        Assert.Empty(kept.Lineage);
        Assert.Equal("2", Assert.Single(plain.Lineage)["old_source_id"]);
    }

    [Theory]
    [InlineData("ground", 0.997)]
    [InlineData("ground-crowded", 0.988)]
    [InlineData("understated", 0.997)]
    [InlineData("shifted", 0.997)]
    [InlineData("overlaps", 0.995)]
    [InlineData("space", 0.992)]
    [InlineData("radio", 0.997)]
    [InlineData("lens", 0.988)]
    [InlineData("noisy", 0.995)]
    [InlineData("fast-stars", 0.995)]
    public void An_imaging_sky_needs_no_option_and_gives_nothing_false(string sky, double whole)
    {
        var score = Score(sky, 30_000);

        Assert.InRange((double)score["whole_share"], Math.Max(whole, (double)score["friends_of_friends"]["whole_share"]), 1);
        Assert.Equal(0, (int)score["fast_stars"]["false"]);
        Assert.InRange((double?)score["fast_stars"]["whole"]["share"] ?? 1, 0.95, 1);
        Assert.InRange((double)score["reliability"]["reliable_real"]["share"], 0.99, 1);
        Assert.InRange((double)score["reliability"]["real_reliable"]["share"], 0.98, 1);
    }

    [Theory]
    [InlineData("crowded")]
    [InlineData("pairs")]
    [InlineData("ground-crowded")]
    public void Wrong_matches_are_doubted_as_much_as_they_should_be_and_errors_are_the_scatter(string sky)
    {
        var score = Score(sky, 100_000);

        var doubted = score["probability"]["doubted"];
        Assert.InRange((double)score["probability"]["wrong_doubted"]["share"], 0.5, 1);
        Assert.Equal((double)doubted["right_share"], (double)doubted["mean_claimed"], 0.1);
        Assert.InRange((double)score["motion"]["slope"], 0.9, 1.1);
        Assert.All(["motion", "parallax"], fit => Assert.InRange((double)score[fit]["pull_width"], 0.9, 1.1));
    }

    [Fact]
    public void Bright_catalogue_stars_cast_their_spikes_though_they_were_never_detected()
    {
        var score = Score("unseen-bright", 40_000, "--catalogue");

        Assert.InRange(
            (double)score["kinds"].AsArray().Single(kind => (string)kind["kind"] == "bright_source")["rejected_share"], 0.9, 1);
        Assert.InRange((double)score["real_lost_share"], 0, 0.002);
    }

    private static JsonNode Score(string name, int detections, string catalogueOption = null)
    {
        using var scratch = new Scratch();
        string sky = scratch["sky"];
        Xm.Do("simulate", "--sky", name, "--detections", $"{detections}", "--seed", "7", "--out", sky);
        string[] known = catalogueOption is null ? [] : [catalogueOption, $"{sky}/catalogue.csv", "--keep", $"{sky}/keep.csv"];
        Xm.Do(["run", $"{sky}/detections.csv", "--out", scratch["out"], "--no-report", .. known]);
        return JsonNode.Parse(Xm.Do("score", scratch["out"], "--truth", $"{sky}/truth.csv", "--json").Output);
    }
}
