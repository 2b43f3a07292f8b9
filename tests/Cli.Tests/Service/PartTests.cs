using System.Text.Json;
using static Gaia.Xm.Cli.Tests.Xm;

namespace Gaia.Xm.Cli.Tests.Service;

public sealed class PartTests(Mission mission) : IClassFixture<Mission>, IDisposable
{
    private const string Header = "transit_id,time,ra,dec,mag";

    private readonly Scratch scratch = new();

    private string Work => scratch["work"];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Parts_that_run_at_once_on_Kafka_seal_one_segment()
    {
        using var cluster = new MockCluster();
        cluster.CreateTopics("sky");
        Do("init", Work, "--kafka", cluster.Address, "--name", "sky", "--catalogue", mission.Catalogue);

        Parallel.For(1, 5, part => Do(["ingest", Work, .. mission.Segments, "--part", $"{part}/4"]));

        Assert.Equal(1, Mission.Status(Work).GetProperty("segments").GetArrayLength());
        Do("work", Work, "--until-idle");
        mission.AssertExportsTheSameBytes(Work);
    }

    [Fact]
    public void A_segment_waits_for_all_its_parts_through_a_dump_and_counts_once()
    {
        string[] files = [scratch.Write("a.csv", $"{Header},note\n1,700,10,20,18,x\n"),
            scratch.Write("b.csv", $"{Header},note\n2,701,10,20,18,yy\n")];
        string Ingest(string part) => Do(["ingest", Work, .. files, "--carry", "note", "--part", part]).Output;
        Do("init", scratch["first"]);
        Do(["ingest", scratch["first"], .. files, "--carry", "note", "--part", "2/3"]);
        Do("dump", scratch["first"], "--out", scratch["dump"]);
        Do("restore", Work, "--from", scratch["dump"]);

        Assert.Contains("waits for parts 1, 3", Do("status", Work).Output);
        Assert.Contains("waits for parts 1, 3", Ingest("2/3"));
        Assert.Contains("waits for part 1.", Ingest("3/3"));
        Assert.Contains("Sealed segment 1: 2 detections", Ingest("1/3"));
        Ingest("1/2");
        Assert.Contains("segment 1 again", Ingest("2/2"));
        Assert.DoesNotContain("waits", Do("status", Work).Output);

        Do("work", Work, "--until-idle");
        Do("export", Work, "--out", scratch["out"], "--no-report");
        Assert.Equal(
            ["1 x", "2 yy"], Rows(scratch["out/matches.csv"]).Select(row => $"{row["transit_id"]} {row["note"]}").Order());
    }

    [Fact]
    public void Parts_are_checked_against_each_other_and_one_whose_file_has_changed_is_waited_for_again()
    {
        string[] files =
            [scratch.Write("a.csv", $"{Header}\n1,700,10,20,18\n"), scratch.Write("b.csv", $"{Header}\n1,701,10,20,18\n")];
        Outcome Ingest(string part) => Try(["ingest", Work, .. files, "--part", part]);
        Do("init", Work);
        Ingest("1/2");
        Assert.Matches("Two different rows have transit_id 1 .*a.csv.*b.csv", Ingest("2/2").Errors);

        scratch.Write("a.csv", $"{Header}\n2,700,10,20,18\n");
        Assert.Contains("waits for part 1.", Ingest("2/2").Output);
        Assert.Contains("Sealed segment 1: 2 detections", Ingest("1/2").Output);
    }

    [Fact]
    public void Parts_that_carry_different_columns_are_refused()
    {
        string[] files = [scratch.Write("a.csv", $"{Header},x\n1,700,10,20,18,5\n"),
            scratch.Write("b.csv", $"{Header},y\n2,701,10,20,18,6\n")];
        Do("init", Work);
        Do(["ingest", Work, .. files, "--carry", "all", "--part", "1/2"]);
        Assert.Contains(
            "column x where another has y", Try(["ingest", Work, .. files, "--carry", "all", "--part", "2/2"]).Errors);
    }

    [Theory]
    [InlineData("--with-detections")]
    [InlineData("--keep-unmatched")]
    public void The_parts_of_an_export_hold_exactly_the_rows_of_the_whole(string option)
    {
        Do("run", mission.Segments[0], mission.Segments[1], "--catalogue", mission.Catalogue, "--work", Work,
            "--out", scratch["whole"], "--no-report", option);

        Parallel.For(1, 4, part => Do("export", Work, "--out", scratch["parts"], "--part", $"{part}/3", option));

        string[] parts = [.. Enumerable.Range(1, 3).Select(part => scratch[$"parts/part-{part}-of-3"])];
        Assert.All(["matches.csv", "rejected.csv", "sources.csv", "lineage.csv"], table => Assert.Equal(
            File.ReadLines(scratch[$"whole/{table}"]).Skip(1).Order(),
            parts.SelectMany(part => File.ReadLines($"{part}/{table}").Skip(1)).Order()));
        Assert.Equal(Detections(scratch["whole"]), parts.Sum(Detections));
        Assert.True(parts.Count(part => Detections(part) > 0) > 1);

        static int Detections(string folder) =>
            JsonElement.Parse(File.ReadAllText($"{folder}/summary.json")).GetProperty("detections").GetInt32();
    }

    [Theory]
    [InlineData("0/2")]
    [InlineData("3/2")]
    [InlineData("2")]
    public void A_part_that_cannot_be_is_refused(string part) =>
        Assert.Contains("--part takes I/N", Try("export", Work, "--out", scratch["out"], "--part", part).Errors);
}
