namespace Gaia.Xm.Ingest.Tests;

public sealed class SmallFilesTests : ReadingTest
{
    [Fact]
    public void A_keep_list_is_sorted_and_distinct() =>
        Assert.Equal([3, 4472832130942575872], SideFiles.ReadKeepList(Table("transit_id\n4472832130942575872\n3\n\n3\n")));

    [Theory]
    [InlineData("transit_id\n1\n4.47283E+18\n", "line 3")]
    [InlineData("transit_id\n1\n1.6e16\n", "line 3")]
    [InlineData("transit_id,why\n1,alert\n,comet\n", "line 3")]
    [InlineData("id\n1\n", "no column transit_id")]
    public void A_malformed_keep_list_is_refused(string text, string place) =>
        AssertRefused(() => SideFiles.ReadKeepList(Table(text)), place);

    [Fact]
    public void Periods_of_bad_attitude_are_days_or_dates() =>
        Assert.Equal(
            [(1800, 1800.5), (1826.5, 1827)], SideFiles.ReadBadAttitude(
                Table("start,end\n2015-01-01T12:00,2015-01-02\n1800,1800.5\n")));

    [Theory]
    [InlineData("1802,1801")]
    [InlineData("1802,")]
    [InlineData("1802,later")]
    [InlineData("1802")]
    [InlineData("57023,57024")]
    public void A_malformed_period_is_refused(string row) =>
        AssertRefused(() => SideFiles.ReadBadAttitude(Table($"start,end\n1,2\n{row}\n")), "line 3");

    [Fact]
    public void Periods_in_Gaias_revolutions_are_read_if_they_say_so_and_else_refused()
    {
        Assert.Equal([(1826.25, 1827.25)], SideFiles.ReadBadAttitude(Table("start [rev],end [rev]\n1717.6256,1721.6256\n")));
        AssertRefused(() => SideFiles.ReadBadAttitude(Table("start,end,duration\n1220.4,1225.2,4.8\n")), "start [rev]");
    }

    [Fact]
    public void The_example_profile_reads_Rubins_columns()
    {
        var profile = SurveyProfile.Load(Repository.PathOf("examples/rubin.toml"));
        string path = Table("diaSourceId,midpointMjdTai,ra,dec,raErr,decErr,band\n600,60650.25,53,-28,1e-5,2e-5,r\n");
        Assert.Equal(
            [
                new(600, 5453.25, 53, -28)
                {
                    AlErrorMas = 72, AcErrorMas = 36, Band = Band.Named("r"), Traits = DetectionTraits.EquatorialErrors,
                },
            ],
            Gather(new DetectionFiles([path]).Read(profile.Layout, 1, Warnings.Add, _ => { }))
                .Select(row => row with { Survey = default }));
        Assert.Equal(20, Profiles.Named(profile.Layout.Profile).With(profile.Settings).Survey.ErrorFloorMas);
    }

    [Theory]
    [InlineData("base = \"sdss\"", "line 1", "generic")]
    [InlineData("[columns]\nra = \"a\"\nmagg = \"m\"", "line 3", "Did you mean mag?")]
    [InlineData("[columns]\nra = \"a\"\n[units]\nra = \"furlong\"", "line 4", "furlong")]
    [InlineData("[settings.match]\nradius_arcsek = 2", "line 2", "match.radius_arcsec")]
    [InlineData("[settings]\nmatch.radius_arcsec = -2", "line 2", "a number from")]
    [InlineData("\ncolums = 1", "line 2", "[columns]")]
    [InlineData("[columns]\nra = \n", "line 2", "own.toml")]
    public void A_faulty_profile_is_refused_with_its_line(string text, string line, string advice) =>
        AssertRefused(() => SurveyProfile.Load(Scratch.Write("own.toml", text)), line, advice);

    [Fact]
    public void A_mistyped_profile_gets_a_suggestion() =>
        AssertRefused(() => SurveyProfile.Load("neowize"), "Did you mean neowise?");
}
