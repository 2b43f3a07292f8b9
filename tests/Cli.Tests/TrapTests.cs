namespace Gaia.Xm.Cli.Tests;

/// <summary>Faults that users of other cross-match tools have met, from file to file.</summary>
public class TrapTests
{
    public static TheoryData<string> Models => ["likelihood", "edr3"];

    [Theory]
    [InlineData("359.99998,0;0.00002,0", 0, 0)]
    [InlineData("-10,20;350,20", 350, 20)]
    [InlineData("0,89.99998;180,89.99998", 0, 90)]
    [InlineData("89.99995,-66.56;90,-66.56;90.00005,-66.56", 90, -66.56)]
    [InlineData("0.00001,41.810315;359.99999,41.810315;0,41.810305", 0, 41.810312)]
    [InlineData("89.99998,60;90.00002,60", 90, 60)]
    public void Detections_astride_a_seam_pole_or_corner_are_one_source_in_the_right_place(
        string positions, double ra, double dec)
    {
        foreach (string[] options in new string[][] { [], ["--profile", "gaia"], ["--profile", "gaia", "--model", "edr3"] })
        {
            var run = SmallRun.Of(Seen(positions.Split(';')), null, options);

            var source = Assert.Single(run.Sources);
            Assert.InRange(
                Vector3D.FromRaDec(source.Number("ra"), source.Number("dec")).ArcsecTo(Vector3D.FromRaDec(ra, dec)), 0, 0.03);
            Assert.InRange(source.Number("ra"), 0, 359.9999999999999);
            Assert.Equal(positions.Split(';').Length, run.Matches.Select(match => match["transit_id"]).Distinct().Count());
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_star_may_move_across_a_pole(string model)
    {
        var path = Enumerable.Range(-10, 21).Select(step => $"{(step < 0 ? 30 : 210)},{90 - Math.Abs(step) * 0.1 / 3600:F9}");

        var source = Assert.Single(SmallRun.Of(Seen(path), null, "--model", model).Sources);

        Assert.Equal(0.1 / 30 * 365.25 * 1000, double.Hypot(source.Number("pmra"), source.Number("pmdec")),
            1.5 * source.Number("pmra_error"));
    }

    [Fact]
    public void A_tie_between_sources_does_not_follow_the_order_of_rows()
    {
        string[] sources = ["1,10,0.0002", "2,10,-0.0002"], detections = ["1,100,10,0,18", "2,200,10,0,18", "3,300,10,0,18"];
        string Tables(IEnumerable<string> rows, IEnumerable<string> known)
        {
            var run = SmallRun.Of(
                $"transit_id,time,ra,dec,mag\n{string.Join('\n', rows)}", $"source_id,ra,dec\n{string.Join('\n', known)}");
            return string.Join(
                '\n', run.Matches.Concat(run.Sources).Concat(run.Lineage).Select(row => string.Join(',', row.Values)));
        }

        Assert.Equal(Tables(detections, sources), Tables(detections.Reverse(), sources.Reverse()));
        Assert.Equal(Tables(detections, sources), Tables(detections, sources.Reverse()));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_close_pair_seen_in_every_scan_is_two_sources(string model)
    {
        var rows = Enumerable.Range(0, 40).Select(i => $"{i + 1},{1700 + 45 * (i / 2)},10,{20 + i % 2 * 0.4 / 3600:F9},18,0");

        var run = SmallRun.Of($"transit_id,time,ra,dec,mag,scan_angle\n{string.Join('\n', rows)}", null, "--model", model);

        Assert.Equal(["20", "20"], run.Sources.Select(source => source["matched_transits"]));
    }

    [Theory]
    [InlineData("")]
    [InlineData("null")]
    [InlineData("NaN")]
    public void A_missing_motion_is_not_zero_and_an_identifier_keeps_its_digits(string missing)
    {
        var source = Assert.Single(
            SmallRun.Of(Seen(["10,20"]), $"SOURCE_ID,RA,Dec,pmra,pmdec\n4472832130942575873,10,20,{missing},{missing}").Sources);

        Assert.Equal(("4472832130942575873", "persisting", "", ""),
            (source["source_id"], source["status"], source["pmra"], source["pmdec"]));
    }

    [Theory]
    [InlineData("269.452077,4.693365,0,10362", "2556.75,269.452077,4.696243", 2)]
    [InlineData("10,60,1000,0", "5844,10.00555556,60", 1)]
    public void A_motion_is_applied_without_a_parallax_and_with_its_cos_dec(string source, string detection, double withinMas)
    {
        var match = Assert.Single(
            SmallRun.Of($"transit_id,time,ra,dec,mag\n1,{detection},9", $"source_id,ra,dec,pmra,pmdec\n77,{source}").Matches);

        Assert.Equal("77", match["source_id"]);
        Assert.InRange(match.Number("distance"), 0, withinMas);
    }

    [Fact]
    public void One_bad_row_is_rejected_and_the_rest_are_matched()
    {
        var run = SmallRun.Of(Seen(["10,20", "NaN,20", "10,20"]));

        Assert.Equal(("2", "invalid"), (Assert.Single(run.Rejected)["transit_id"], run.Rejected[0]["reason"]));
        Assert.Equal(2, run.Matches.Count);
        Assert.Matches("warning: .*detections.csv.*line 3.*ra", run.Errors);
    }

    private static string Seen(IEnumerable<string> positions) =>
        "transit_id,time,ra,dec,mag\n" + string.Join(
            '\n', positions.Select((position, i) => $"{i + 1},{2000 + 30 * i},{position},18"));
}
