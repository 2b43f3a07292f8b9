using System.IO.Compression;
using System.Text.Json;
using Gaia.Xm.Streams;
using static Gaia.Xm.Cli.Tests.Xm;

namespace Gaia.Xm.Cli.Tests.Feeding;

public sealed class RetractTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Work => scratch["work"];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_retracted_segment_leaves_no_row_name_or_column_and_its_changes_follow()
    {
        string[] first =
            [scratch.Write("a.csv", "transit_id,time,ra,dec,note\n1,700,10,20,old\n2,701,11,20,x\n"), "--carry", "note"];
        string[] bad =
        [
            scratch.Write(
                "b.csv", "transit_id,time,ra,dec,mag,note,seeing\n1,700,10,20,18,new,1.5\nnight-2/a,702,12,20,17,y,2\n"),
            "--carry", "note,seeing",
        ];
        string[] last = [scratch.Write("c.csv", "transit_id,time,ra,dec\n3,703,11,20\n")];
        Do("init", Work);
        Do("init", scratch["clean"]);
        Array.ForEach([first, bad], segment => Solve(Work, segment));
        Array.ForEach([first, last], segment => Solve(scratch["clean"], segment));

        Assert.Contains("2 detections, 1 of them in no other segment", Do("retract", Work, "--segment", "2").Output);
        Assert.Contains("retraction of segment 2", Try("export", Work, "--out", scratch["early"]).Errors);
        Assert.Contains("Sealed segment 3", Solve(Work, last));

        Assert.Equal(Export(scratch["clean"]), Export(Work));
        var fold = new ChangeFold().Apply(Do("changes", Work).Output);
        fold.AssertIs(File.ReadAllText($"{Work}.out/sources.csv"));
        Assert.Empty(Assert.Single(fold.Retired).Value);
        Assert.Contains("b.csv  (retracted)", Do("status", Work).Output);
        var status = JsonElement.Parse(Do("status", Work, "--json").Output);
        Assert.Equal(3, status.GetProperty("detections").GetInt32());
        Assert.Equal(
            [false, true, false],
            status.GetProperty("segments").EnumerateArray().Select(each => each.GetProperty("retracted").GetBoolean()));

        Assert.All([("2", "already retracted"), ("4", "segments 1 to 3"), ("0", "no segment 0")], bad =>
        {
            var refusal = Try("retract", Work, "--segment", bad.Item1);
            Assert.Equal(2, refusal.ExitCode);
            Assert.Contains(bad.Item2, refusal.Errors);
        });
    }

    [Fact]
    public void A_result_of_format_1_survives_a_snapshot_and_its_segments_can_be_retracted()
    {
        ZipFile.ExtractToDirectory(Repository.PathOf("tests/Cli.Tests/Fixtures/format-1.zip"), Work);
        string[] released = Export(Work);
        int segments;
        using (var workspace = Pipeline.Workspace.Open(Work, writer: true))
        {
            workspace.Ledger.SaveIfDue(new() { RowBudget = 4 });
            segments = workspace.Ledger.Segments.Count;
        }

        Assert.False(File.Exists($"{Work}/log/{Topics.Control}.0.log"));
        Assert.Equal(released, Export(Work));

        Enumerable.Range(1, segments).ToList().ForEach(number => Do("retract", Work, "--segment", $"{number}"));
        Do("work", Work, "--until-idle");
        Export(Work);
        Assert.Empty(Rows($"{Work}.out/matches.csv").Concat(Rows($"{Work}.out/rejected.csv")));
        Assert.Equal(ChangeFold.Lines(released[2]).Length - 1, new ChangeFold().Apply(Do("changes", Work).Output).Retired.Count);
    }

    private static string Solve(string work, string[] segment) =>
        Do(["ingest", work, .. segment]).Output + Do("work", work, "--until-idle").Output;

    private static string[] Export(string work)
    {
        Do("export", work, "--out", $"{work}.out", "--no-report");
        return Files($"{work}.out");
    }
}
