using System.Text.Json;

namespace Gaia.Xm.Cli.Tests;

public sealed class CycleTests : IDisposable
{
    private readonly Scratch scratch = new();
    private int files;

    private string Work => scratch["work"];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_later_segment_restates_a_detection_and_the_first_sent_again_restores_it()
    {
        Xm.Do("init", Work);
        Ingest("1,100,10,20", "2,200,50,20");
        Solve();
        Ingest("2,200,10,20");

        Assert.Equal("2", Assert.Single(Solve().Sources)["matched_transits"]);

        Assert.Contains("Sealed segment 3", Ingest("2,200,50,20", "1,100,10,20").Output);
        Assert.Contains("segment 3 again", Ingest("1,100,10,20", "2,200,50,20").Output);
        Assert.Equal(2, Solve().Sources.Count);
    }

    [Fact]
    public void So_does_one_whose_correction_was_only_of_a_carried_cell()
    {
        Xm.Do("init", Work);
        string Send(string note) =>
            Xm.Do("ingest", Work, scratch.Write("noted.csv", $"transit_id,time,ra,dec,note\n1,100,10,20,{note}\n"),
                "--carry", "note").Output;

        Assert.All(["a", "b", "a"], note => Assert.Contains("Sealed", Send(note)));
        Assert.Contains("segment 3 again", Send("a"));
        Assert.Equal("a", Assert.Single(Solve().Matches)["note"]);
    }

    [Fact]
    public void An_identifier_that_comes_again_at_another_time_is_refused()
    {
        Xm.Do("init", Work);
        Ingest("1,100,10,20");

        var outcome = Xm.Try("ingest", Work, Table("1,101,10,20"));

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("transit_id 1 at another time", outcome.Errors);
        Assert.Single(Solve().Matches);
    }

    [Fact]
    public void Export_refuses_to_leave_out_a_segment_unless_told_to()
    {
        Xm.Do("init", Work);
        Ingest("1,100,10,20");
        Solve();
        Ingest("2,200,10,20");

        Assert.Equal(1, Xm.Try("export", Work, "--out", scratch["part"]).ExitCode);
        Xm.Do("export", Work, "--out", scratch["part"], "--solved-only");
        Assert.Single(SmallRun.In(scratch["part"]).Matches);
        using var status = JsonDocument.Parse(Xm.Do("status", Work, "--json").Output);
        Assert.Equal(1, status.RootElement.GetProperty("cycles")[0].GetProperty("segments_waiting").GetInt32());
    }

    [Fact]
    public void A_replay_of_a_range_inherits_the_catalogue_and_older_cycles_stay_until_dropped()
    {
        Xm.Do("init", Work, "--catalogue", scratch.Write("known.csv", "source_id,ra,dec\n5,10,20\n"));
        Ingest("1,100,10,20", "2,200,10,20");
        Ingest("2,200,10,20.00001", "3,300,10,20");
        Ingest("4,400,10,20");
        Xm.Do("replay", Work, "--cycle", "middle", "--from", "2", "--through", "2", "--model", "edr3");

        Assert.Equal(["2 5", "3 5"], Solve().Matches.Select(match => $"{match["transit_id"]} {match["source_id"]}"));
        Assert.Equal(4, Solve("--cycle", "initial").Matches.Count);
        Assert.Equal(2, Xm.Try("replay", Work, "--cycle", "middle").ExitCode);
        Assert.Equal(2, Xm.Try("replay", Work, "--cycle", "beyond", "--through", "4").ExitCode);
        Xm.Do("drop", Work, "--cycle", "initial");
        Assert.Contains("no cycle 'initial'", Xm.Try("export", Work, "--out", scratch["gone"], "--cycle", "initial").Errors);
        Assert.Equal(2, Solve().Matches.Count);
    }

    [Fact]
    public void A_later_day_keeps_a_new_identifier_and_a_chain_of_cycles_never_issues_a_retired_one_again()
    {
        Xm.Do("init", Work);
        Ingest("1,100,10,20");
        string first = Solve().Sources[0]["source_id"];
        Ingest("2,200,10,20");
        Assert.Equal(first, Assert.Single(Solve().Sources)["source_id"]);
        Ingest("3,300,50,20");

        // The star is out of every other cycle's range, so it is retired and found again, from the same earliest detection.
        var issued = new List<string> { first };
        for (int cycle = 2; cycle <= 7; cycle++)
        {
            Xm.Do("replay", Work, "--cycle", $"c{cycle}", "--catalogue", scratch["out/sources.csv"], "--from",
                cycle % 2 == 0 ? "3" : "1");
            issued.AddRange(Solve().Sources.Where(source => source["status"] == "new").Select(source => source["source_id"]));
        }

        Assert.Equal(5, issued.Distinct().Count());
        Assert.Equal(5, issued.Count);
    }

    [Fact]
    public void Unmatched_sources_are_in_the_lineage_or_else_carried_over()
    {
        const string Detections =
            "transit_id,time,ra,dec,mag\n1,100,10,20,18", Catalogue = "source_id,ra,dec\n5,10,20\n6,45,0\n7,0,90";

        Assert.Equal(["6", "7"], SmallRun.Of(Detections, Catalogue).Lineage.Select(row => row["old_source_id"]).Order());
        Assert.Equal(
            ["5 1", "6 0", "7 0"],
            SmallRun.Of(Detections, Catalogue, "--keep-unmatched")
                .Sources.Select(row => $"{row["source_id"]} {row["matched_transits"]}").Order());
    }

    [Fact]
    public void A_workspace_of_an_unknown_version_is_refused()
    {
        Xm.Do("init", Work);
        scratch.Write("work/workspace.json", """{ "format": 99 }""");

        Assert.Matches("workspace.json has format version 99", Xm.Try("status", Work).Errors);
    }

    private string Table(params string[] rows) =>
        scratch.Write(
            $"segment-{++files}.csv", "transit_id,time,ra,dec,mag\n" + string.Concat(rows.Select(row => row + ",18\n")));

    private Outcome Ingest(params string[] rows) => Xm.Do("ingest", Work, Table(rows));

    private SmallRun Solve(params string[] more)
    {
        Xm.Do("work", Work, "--until-idle");
        Xm.Do(["export", Work, "--out", scratch["out"], "--no-report", .. more]);
        return SmallRun.In(scratch["out"]);
    }
}
