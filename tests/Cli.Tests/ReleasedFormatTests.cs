namespace Gaia.Xm.Cli.Tests;

/// <summary>
/// A workspace of each released format is kept as that release wrote it. In format 1, source 5 at (10, 20) has transits 1 and 2,
/// source 6 on a corner of cells has transit 3, and transit 4 is invalid.
/// </summary>
public class ReleasedFormatTests
{
    [Fact]
    public void A_workspace_of_format_1_opens_whole_and_takes_another_segment()
    {
        using var scratch = new Scratch();
        string work = scratch["work"];
        System.IO.Compression.ZipFile.ExtractToDirectory(Repository.PathOf("tests/Cli.Tests/Fixtures/format-1.zip"), work);

        Xm.Do("ingest", work, scratch.Write("more.csv", "transit_id,time,ra,dec,mag\n7,700,10,20,18\n"));
        Xm.Do("work", work, "--until-idle");
        Xm.Do("export", work, "--out", scratch["out"]);

        var result = SmallRun.In(scratch["out"]);
        Assert.Equal(["1 5", "2 5", "3 6", "7 5"], result.Matches.Select(row => $"{row["transit_id"]} {row["source_id"]}").Order());
        Assert.Equal(["4", "invalid"], Assert.Single(result.Rejected).Values);
    }

    [Fact]
    public void A_workspace_of_format_1_exports_the_tables_that_its_release_wrote()
    {
        using var scratch = new Scratch();
        System.IO.Compression.ZipFile.ExtractToDirectory(Repository.PathOf("tests/Cli.Tests/Fixtures/format-1.zip"), scratch["work"]);

        Xm.Do("work", scratch["work"], "--until-idle");
        Xm.Do("export", scratch["work"], "--out", scratch["out"]);

        Assert.Equal(File.ReadAllText(Repository.PathOf("tests/Cli.Tests/Fixtures/format-1.txt")), string.Concat(Xm.Files(scratch["out"])[..4]));
    }
}
