using System.Text.Json.Nodes;

namespace Gaia.Xm.Cli.Tests.Surveys;

public class LearningTests
{
    [Theory]
    [InlineData(0.001)]
    [InlineData(0.03)]
    [InlineData(1)]
    [InlineData(10)]
    public void Errors_and_radii_are_learnt_at_any_scale(double errorArcsec)
    {
        var camera = new Camera { ErrorArcsec = errorArcsec }.Field(8, 60 * errorArcsec).Observe();

        var (run, summary) = Run(camera.Csv(), camera.Catalogue(errorArcsec / 2));

        Assert.Equal(64, camera.WholeStars(run));
        Assert.All(run.Sources, source => Assert.Equal("persisting", source["status"]));
        Assert.All(
            summary["learnt"]["errors"].AsArray(), bin => Assert.InRange((double)bin["law_mas"] / 1000 / errorArcsec, 0.8, 1.25));
        Assert.InRange((double)summary["settings"]["resolver.assign_radius_arcsec"] / errorArcsec, 3, 8);
    }

    [Theory]
    [InlineData(",5,5", false)]
    [InlineData(",0.08,0.08", true)]
    [InlineData(",800,800", false)]
    public void Stated_errors_that_are_wrong_are_replaced_by_the_scatter(string stated, bool namesUnit)
    {
        var camera = new Camera().Field(10, 30).Observe();

        var run = SmallRun.Of(camera.Csv(",ra_error,dec_error", stated));

        Assert.Equal(100, camera.WholeStars(run));
        Assert.InRange(
            Math.Sqrt(run.Sources.Average(source => Math.Pow(source.Number("pmra") / source.Number("pmra_error"), 2))), 0.8, 1.2);
        Assert.InRange(run.Sources.Average(source => source.Number("unit_weight_error")), 0.85, 1.15);
        Assert.Equal(namesUnit, run.Errors.Contains("ra_error.unit=arcsec"));
    }

    [Theory]
    [InlineData(0.02, 0, "mag")]
    [InlineData(0.02, 0.001, "mag")]
    [InlineData(0, 0.03, "mag_error")]
    public void Errors_follow_the_magnitude_where_its_stated_error_says_little(double constant, double part, string basis)
    {
        static double Noise(double mag) => double.Hypot(0.3, Math.Pow(10, 0.4 * (mag - 17.5)));
        var camera = new Camera { Noise = Noise }.Field(14, 30).Observe();
        var lines = camera.Csv(",mag_error").Split('\n').Select((line, index) =>
            index == 0 ? line : FormattableString.Invariant($"{line},{constant + part * Noise(camera.Rows[index - 1].Mag)}"));

        var (run, summary) = Run(string.Join('\n', lines), null);

        // The errors of 14 visits' mean, in mas, are right for the brightest stars and for the faintest.
        Assert.All(run.Sources, source => Assert.InRange(
            source.Number("dec_error") / (80 * Noise(source.Number("phot_g_mean_mag")) / Math.Sqrt(14)), 0.7, 2));
        Assert.Contains($"from={basis} ", (string)summary["settings"]["survey.position_errors"][0]);
        Assert.Contains($"from={basis} ", (string)summary["settings"]["survey.mag_errors"][0]);
    }

    [Fact]
    public void What_the_user_sets_wins_and_learning_can_be_turned_off()
    {
        string detections = new Camera { ErrorArcsec = 0.01 }.Field(6, 3).Observe().Csv();

        var set = Run(detections, null, "--set", "match.radius_arcsec=0.2", "--set", "likelihood.source_density=0.5").Summary;
        var off = Run(detections, null, "--set", "survey.learn=false").Summary;

        Assert.Equal(
            (0.2, 0.5), ((double)set["settings"]["match.radius_arcsec"], (double)set["settings"]["likelihood.source_density"]));
        Assert.NotEmpty(set["settings"]["survey.position_errors"].AsArray());
        Assert.Empty(off["learnt"]["settings"].AsObject());
        Assert.Equal(1, (double)off["settings"]["resolver.assign_radius_arcsec"]);
    }

    [Fact]
    public void Positions_that_were_copied_from_row_to_row_teach_nothing()
    {
        var camera = new Camera { ErrorArcsec = 0 }.Field(6, 20).Observe();

        var run = SmallRun.Of(camera.Csv());

        Assert.Equal(36, camera.WholeStars(run));
        Assert.Contains("Too few stars repeat", run.Errors);
    }

    [Fact]
    public void Calibrate_writes_a_profile_that_serves_data_too_thin_to_learn_from()
    {
        using var scratch = new Scratch();
        var thin = new Camera(seed: 2) { ErrorArcsec = 3, Mjds = [58300, 58400, 58500] }.Field(2, 300).Observe();

        Xm.Do("calibrate", scratch.Write("many.csv", new Camera { ErrorArcsec = 3 }.Field(8, 300).Observe().Csv()),
            "--out", scratch["p.toml"]);

        Assert.Equal(4, thin.WholeStars(SmallRun.Of(thin.Csv(), null, "--profile", scratch["p.toml"])));
        Assert.NotEqual(4, thin.WholeStars(SmallRun.Of(thin.Csv())));
    }

    [Fact]
    public void Each_file_is_of_its_own_survey_with_its_own_errors_in_any_order()
    {
        using var scratch = new Scratch();
        Camera fine = new(seed: 1) { ErrorArcsec = 0.04 },
            coarse = new(seed: 2) { ErrorArcsec = 0.9, Mjds = [.. fine.Mjds.Select(mjd => mjd + 5)] };
        for (int star = 0; star < 30; star++)
        {
            Array.ForEach([fine, coarse], camera => camera.Star(40 * (star % 6), 40 * (star / 6)));
        }

        string ztf = scratch.Write("ztf.csv", fine.Observe().Csv(",filtercode", ",zg")),
            other = scratch.Write("other.csv", coarse.Observe().Csv());
        Xm.Do("run", ztf, other, "--out", scratch["one"], "--no-report");
        Xm.Do("run", other, ztf, "--out", scratch["two"], "--no-report");

        Assert.Equal(Xm.Files(scratch["one"]), Xm.Files(scratch["two"]));
        Assert.Equal(
            Enumerable.Repeat("28", 30), SmallRun.In(scratch["one"]).Sources.Select(source => source["matched_transits"]));
        var bins = JsonNode.Parse(Xm.Files(scratch["one"])[^1])["learnt"]["errors"].AsArray();
        Assert.All(bins, bin => Assert.InRange((double)bin["law_mas"] / ((string)bin["survey"] == "ztf" ? 40 : 900), 0.75, 1.3));
        Assert.Equal(2, bins.DistinctBy(bin => (string)bin["survey"]).Count());
    }

    [Theory]
    [InlineData("", "")]
    [InlineData(",ra_error,dec_error", ",3000,3000")]
    public void A_coarse_catalogue_keeps_its_identifiers_across_cell_edges_whether_or_not_it_says_so(string headers, string cells)
    {
        var camera = new Camera(45, 0).Field(9, 70).Observe();

        var run = SmallRun.Of(camera.Csv(), camera.Catalogue(3, headers, cells));

        Assert.Equal(camera.Rows.Select(row => $"{row.Id} {row.Star + 1}").Order(),
            run.Matches.Select(row => $"{row["transit_id"]} {row["source_id"]}").Order());
    }

    private static (SmallRun Run, JsonNode Summary) Run(string detections, string catalogue, params string[] more)
    {
        using var scratch = new Scratch();
        string[] known = catalogue is null ? [] : ["--catalogue", scratch.Write("catalogue.csv", catalogue)];
        Xm.Do(["run", scratch.Write("d.csv", detections), "--out", scratch["out"], "--no-report", .. known, .. more]);
        return (SmallRun.In(scratch["out"]), JsonNode.Parse(Xm.Files(scratch["out"])[^1]));
    }
}
