namespace Gaia.Xm.Cli.Tests;

public sealed class HashedRowsTests : IDisposable
{
    private const string Header = "time,ra,dec,mag,filter\n", Green = "100,10,20,18,g\n200,10,20,18,g\n",
        Red = "100,10,20,17,r\n";

    private readonly Scratch scratch = new();

    [Fact]
    public void Rows_with_no_identifier_give_one_result_in_any_order_and_cut()
    {
        Xm.Do("run", scratch.Write("all.csv", Header + Green + Red + Red), "--out", scratch["whole"], "--no-report");
        Xm.Do(
            "run", scratch.Write("r.csv", Header + Red), scratch.Write("g.csv", Header + Green), "--out", scratch["cut"],
                "--no-report");

        Assert.Equal(3, SmallRun.In(scratch["whole"]).Matches.Count);
        Assert.Equal(Xm.Files(scratch["whole"]), Xm.Files(scratch["cut"]));
    }

    [Fact]
    public void Rows_that_leave_their_identifier_empty_are_told_apart_by_any_column()
    {
        var run = SmallRun.Of(
            "transit_id,time,ra,dec,chip\n7,50,10,20,a\n,100,10,20,a\n,100,10,20,b\n,100,10,20,b", null, "--carry", "chip");
        var unasked = SmallRun.Of("time,ra,dec,chip\n100,10,20,a\n100,10,20,b");

        Assert.Equal(["a", "a", "b"], run.Matches.Select(row => row["chip"]).Order());
        Assert.Equal(unasked.Matches.Select(row => row["transit_id"]).Prepend("7"), run.Matches.Select(row => row["transit_id"]));
    }

    /// <summary>Release 1 made the workspace of these three rows, and kept two.</summary>
    [Fact]
    public void A_file_sent_again_to_a_workspace_of_format_1_adds_only_the_row_that_was_lost()
    {
        string work = scratch["work"];
        System.IO.Compression.ZipFile.ExtractToDirectory(Repository.PathOf("tests/Cli.Tests/Formats/hashed-format-1.zip"), work);

        Xm.Do("ingest", work, scratch.Write("all.csv", Header + Green + Red));
        Xm.Do("work", work, "--until-idle");
        Xm.Do("export", work, "--out", scratch["out"], "--no-report");

        Assert.Equal(["100 17", "100 18", "200 18"], SmallRun.In(scratch["out"]).Matches
            .Select(row => $"{row.Number("time")} {row.Number("mag")}").Order());
    }

    public void Dispose() => scratch.Dispose();
}
