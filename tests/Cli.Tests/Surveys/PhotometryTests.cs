namespace Gaia.Xm.Cli.Tests.Surveys;

public class PhotometryTests
{
    [Fact]
    public void Each_source_has_a_row_for_each_band_with_a_magnitude()
    {
        using var scratch = new Scratch();
        string seen = scratch.Write(
            "seen.csv",
            "mjd,ra,dec,mag,band\n59000,10,20,17,r\n59000,10,20,18,g\n59100,10,20,17.1,r\n59200,10,20,17.5,r\n59300,10,20,,i\n");

        Xm.Do("run", seen, "--out", scratch["out"], "--no-report");

        string id = Assert.Single(SmallRun.In(scratch["out"]).Sources)["source_id"];
        Assert.Equal(
            [
                "source_id,band,count,mag_mean,mag_scatter,mag_min,mag_max",
                $"{id},g,1,18.0000,,18.0,18.0", $"{id},r,3,17.2000,0.2646,17.0,17.5",
            ],
            File.ReadLines(scratch["out/photometry.csv"]));
    }

    [Theory]
    [InlineData("likelihood")]
    [InlineData("edr3")]
    public void Forced_measurements_join_their_star_and_change_no_fit(string model)
    {
        var camera = new Camera().Star(0, 0, motionArcsec: 0.3).Observe();
        string real = camera.Csv(",forced", ",false");
        string forced = string.Concat(camera.Mjds.SelectMany(mjd => new[] { 20, 21 }.Select(dec =>
            FormattableString.Invariant($"\n{dec}{(int)mjd},{mjd + (mjd < 59000 ? 7 : -7)},150,{dec},21,true"))));

        var (without, with) = (SmallRun.Of(real, null, "--model", model), SmallRun.Of(real + forced, null, "--model", model));

        var (star, nothing) =
            (with.Sources.Single(row => row.Number("dec") < 20.5), with.Sources.Single(row => row.Number("dec") > 20.5));
        Assert.All(
            ["pmra", "pmdec", "pmra_error", "phot_g_mean_mag"],
            column => Assert.Equal(without.Sources[0].Number(column), star.Number(column), 0.01));
        Assert.Equal(14, with.Matches.Count(row => row["source_id"] == star["source_id"] && row["low_priority"] == "true"));
        Assert.Equal(("14", ""), (nothing["matched_transits"], nothing["pmra"]));
    }
}
