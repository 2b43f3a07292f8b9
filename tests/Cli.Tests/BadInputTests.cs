namespace Gaia.Xm.Cli.Tests;

public sealed class BadInputTests : IDisposable
{
    private const string Good = "transit_id,time,ra,dec,mag\n1,100,10,20,18\n2,200,10,20,18\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("transit_id,time,ra,mag\n1,100,10,18\n", null, "dec.*--column")]
    [InlineData(Good + "2,200,11,20,18\n", null, "different rows.*transit_id 2.*line 3.*line 4")]
    [InlineData(Good + "2,900,10,20,18\n", null, "different rows.*transit_id 2")]
    [InlineData(Good + "3,300,1", null, "cut short")]
    [InlineData(Good, "source_id,ra,dec\n4.47283E+18,10,20\n", "line 2.*source_id.*spreadsheet")]
    [InlineData(Good, "source_id,SOURCE_ID,ra,dec\n1,2,10,20\n", "SOURCE_ID")]
    [InlineData(Good, "source_id,ra,dec\n5,10,20\n5,200,-20\n", "different rows.*source_id 5")]
    public void A_refused_file_names_its_cause_and_leaves_nothing(string detections, string? catalogue, string cause)
    {
        string[] known = catalogue is null ? [] : ["--catalogue", scratch.Write("in/catalogue.csv", catalogue)];

        var outcome = Xm.Try(["run", scratch.Write("in/detections.csv", detections), "--out",
            scratch["out"], "--work", scratch["work"], .. known]);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Matches($"(?s)error: .*{cause}", outcome.Errors);
        Assert.Equal([scratch["in"]], Directory.GetFileSystemEntries(scratch.Root));
    }

    [Theory]
    [InlineData("run nothing.csv --out OUT", "nothing.csv")]
    [InlineData("run GOOD --out OUT --catalog x", "Did you mean --catalogue?")]
    [InlineData("rnu GOOD --out OUT", "Did you mean run?")]
    [InlineData("run GOOD", "--out")]
    [InlineData("run GOOD --out GOOD", "needs a folder")]
    [InlineData("run GOOD --out OUT --format xlsx", "csv|ecsv")]
    [InlineData("run GOOD --out OUT --set radius", "KEY=VALUE")]
    [InlineData("run GOOD --out OUT --set match.radus_arcsec=3", "Did you mean match.radius_arcsec?")]
    [InlineData("run GOOD --out OUT --set match.radius_arcsec=0.2 --set survey.learn=false", "match.radius_arcsec")]
    [InlineData("run GOOD --out OUT --threads 0", "--threads")]
    [InlineData("run GOOD --out OUT --threads many", "'many' for option '--threads' as a whole number")]
    [InlineData("run GOOD --out OUT --previous .", "--previous")]
    [InlineData("run GOOD --out OUT --regions nothing.toml", "nothing.toml")]
    [InlineData("export OUT --out OUT", "not a workspace")]
    public void Bad_usage_is_status_2_with_the_cause(string command, string cause)
    {
        var outcome =
            Xm.Try([.. command.Split(' ')
                .Select(word => word switch { "GOOD" => scratch.Write("good.csv", Good), "OUT" => scratch["out"], _ => word })]);

        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(cause, outcome.Errors);
        Assert.False(Directory.Exists(scratch["out"]));
    }

    [Fact]
    public void A_result_replaces_an_earlier_one_whole_and_leaves_other_files_alone()
    {
        string input = scratch.Write("out/detections.csv", Good);
        Xm.Do("run", input, "--out", scratch["out"]);
        string[] first = Xm.Files(scratch["out"]);

        Assert.Equal(2, Xm.Try("run", scratch.Write("bad.csv", Good + "2,1,1,1,1\n"), "--out", scratch["out"]).ExitCode);
        Assert.Equal(first, Xm.Files(scratch["out"]));
        Xm.Do("run", input, "--out", scratch["out"], "--format", "ecsv", "--no-report");

        Assert.Equal(
            ["detections.csv", "lineage.ecsv", "matches.ecsv", "photometry.ecsv", "rejected.ecsv",
                "sources.ecsv", "summary.json"],
            Directory.GetFileSystemEntries(scratch["out"]).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void A_file_that_only_has_a_results_name_is_not_overwritten()
    {
        string mine = scratch.Write("sources.csv", "source_id,ra,dec\n5,10,20\n");

        var outcome = Xm.Try("run", scratch.Write("good.csv", Good), "--catalogue", mine, "--out", scratch.Root);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Equal("source_id,ra,dec\n5,10,20\n", File.ReadAllText(mine));
    }

    [Fact]
    public void A_table_in_another_format_than_the_earlier_result_is_the_users_own()
    {
        string input = scratch.Write("good.csv", Good);
        Xm.Do("run", input, "--out", scratch["out"]);
        string mine = scratch.Write("out/sources.fits", "mine");

        Xm.Do("run", input, "--out", scratch["out"]);

        Assert.Equal(2, Xm.Try("run", input, "--out", scratch["out"], "--format", "fits").ExitCode);
        Assert.Equal("mine", File.ReadAllText(mine));
    }

    [Fact]
    public void No_command_moves_or_overwrites_what_is_not_its_own()
    {
        string input = scratch.Write("good.csv", Good), work = scratch["work"];
        Xm.Do("run", input, "--out", scratch["out"], "--work", work);

        Assert.Equal(2, Xm.Try("explain", work, "--transit", "1", "--out", input).ExitCode);
        Assert.Equal(2, Xm.Try("work", work, "--until-idle", "--watch", work).ExitCode);
        Assert.Equal(2, Xm.Try("work", work, "--until-idle", "--watch", scratch["work/log"]).ExitCode);
        Assert.Equal(Good, File.ReadAllText(input));
    }

    [Fact]
    public void Errors_that_look_like_arcseconds_get_a_warning() =>
        Assert.Contains("ra_error.unit=arcsec", SmallRun.Of("time,ra,dec,mag,ra_error,dec_error\n1,10,20,18,0.07,0.07").Errors);

    [Fact]
    public void Identical_rows_count_once_and_an_empty_table_gives_empty_tables()
    {
        Assert.Equal(2, SmallRun.Of(Good + "2,200,10,20,18", "source_id,ra,dec\n5,10,20\n5,10,20").Matches.Count);

        var empty = SmallRun.Of("transit_id,time,ra,dec,mag", "source_id,ra,dec\n5,10,20");

        Assert.Empty(empty.Sources);
        Assert.Equal(["5", "", "unmatched"], Assert.Single(empty.Lineage).Values);
    }
}
