using System.Text.Json;
using Gaia.Xm.Simulator;
using Xunit.Abstractions;

namespace Gaia.Xm.Cli.Tests;

/// <summary>The commands simulate, calibrate, score and demo, and the whole engine as they measure it.</summary>
public sealed class SimulatedSkyTests(ITestOutputHelper output) : IDisposable
{
    private readonly Scratch scratch = new();

    private string Detections => scratch["sky/detections.csv"];

    public void Dispose() => scratch.Dispose();

    [TheoryNeeding("data")]
    [InlineData("dr3-cone")]
    [InlineData("baade")]
    [InlineData("nearby-stars")]
    public void Transits_simulated_over_a_real_catalogue_land_on_their_own_star(string name)
    {
        string catalogue = Repository.RealData($"gaia/{name}.csv");
        Xm.Do("simulate", "--catalogue", catalogue, "--out", scratch["sky"]);

        var score = RunAndScore("--catalogue", catalogue);

        Assert.InRange(score.GetProperty("own_identifier_share").GetDouble(), 0.99, 1);
        Assert.InRange(score.GetProperty("doubles_flagged_share").GetDouble(), 0.98, 1);
    }

    [Theory]
    [InlineData("ordinary", 2.5, 1.5, 2, 0, 0.002)]
    [InlineData("ordinary", 1, 0.6, 0, 30, 0.002)]
    [InlineData("crowded", 1, 0.6, 0, 0, 0.01)]
    public void Regions_calibrated_on_one_sky_reject_the_spikes_of_another(
        string sky, double length, double leading, double brighterMag, double tilt, double mostLost)
    {
        var model = new SpikeModel { Length = length, Leading = leading, BrighterMag = brighterMag, TiltDegrees = tilt };
        var request = new SimulationRequest { Sky = sky, Spurious = true, Spikes = model };
        var outcome = Xm.Do("calibrate", SimulationFiles.Write(request, scratch["first"], 1)
            .DetectionsPath, "--out", scratch["r/regions.toml"]);
        var other = SimulationFiles.Write(request with { Seed = 2 }, scratch["sky"], 1);

        var score =
            RunAndScore(
                "--regions", scratch["r/regions.toml"], "--keep", other.KeepPath, "--bad-attitude", other.BadAttitudePath);

        var spikes = score.GetProperty("kinds").EnumerateArray()
            .Single(kind => kind.GetProperty("kind").GetString() == "bright_source");
        output.WriteLine(
            $"{sky}, {model}: rejected {spikes.GetProperty("rejected_share")}, lost {score.GetProperty("real_lost_share")}");
        Assert.InRange(spikes.GetProperty("rejected_share").GetDouble(), 0.9, 1);
        Assert.InRange(score.GetProperty("real_lost_share").GetDouble(), 0, mostLost);
        Assert.Matches(@"G < 3 +too little data", outcome.Output);
        Assert.True(File.Exists(scratch["r/regions-spikes-12.svg"]));
    }

    [Fact]
    public void Calibration_depends_on_neither_the_order_of_the_rows_nor_their_repeats()
    {
        Xm.Do("simulate", "--sky", "spurious", "--detections", "10000", "--out", scratch["sky"]);
        string[] lines = File.ReadAllLines(Detections);
        new Random(1).Shuffle(lines.AsSpan(1));
        File.WriteAllLines(scratch["shuffled.csv"], [.. lines, .. lines[1..5000]]);

        Xm.Do("calibrate", Detections, "--out", scratch["a.toml"], "--threads", "1");
        Xm.Do("calibrate", scratch["shuffled.csv"], "--out", scratch["b.toml"]);

        Assert.Matches(@"\[\[ghosts\]\]  # \d+ transits", File.ReadAllText(scratch["a.toml"]));
        Assert.Equal(File.ReadAllText(scratch["a.toml"]), File.ReadAllText(scratch["b.toml"]));
    }

    [Theory]
    [InlineData("stars", "spikes")]
    [InlineData("spikes", "stars")]
    public void A_segment_cut_between_bright_stars_and_their_spikes_gives_the_same_bytes(string first, string second)
    {
        Xm.Do("simulate", "--sky", "spurious", "--detections", "3000", "--out", scratch["sky"]);
        Xm.Do("run", Detections, "--out", scratch["whole"], "--no-report");
        string[] lines = File.ReadAllLines(Detections);
        var parts = lines.Skip(1).ToLookup(line => double.Parse(line.Split(',')[4], null) < 16 ? "stars" : "spikes");

        Xm.Do("init", scratch["work"]);
        foreach (string part in new[] { first, second })
        {
            File.WriteAllLines(scratch[$"{part}.csv"], [lines[0], .. parts[part]]);
            Xm.Do("ingest", scratch["work"], scratch[$"{part}.csv"]);
            Xm.Do("work", scratch["work"], "--until-idle");
        }

        Xm.Do("export", scratch["work"], "--out", scratch["cut"], "--no-report");
        Assert.Contains("very_bright_source", File.ReadAllText(scratch["cut/rejected.csv"]));
        Assert.All(
            ["matches.csv", "rejected.csv", "sources.csv"],
            (string table) =>
                Assert.Equal(File.ReadAllBytes(scratch[$"whole/{table}"]), File.ReadAllBytes(scratch[$"cut/{table}"])));
    }

    [Fact]
    public void The_demo_scores_its_result_and_says_where_the_report_is()
    {
        string printed = Xm.Do("demo", "--out", scratch["demo"]).Output;

        Assert.Matches(@"(?s)whole +99\.\d\d%.*friends-of-friends.*planet", printed);
        Assert.Contains(scratch["demo/result/report.html"], printed);
        Assert.True(File.Exists(scratch["demo/result/report.html"]));
    }

    [Theory]
    [InlineData("simulate --out OUT --sky crowdd", "Did you mean crowded?")]
    [InlineData("simulate --out OUT --detections 0", "--detections")]
    [InlineData("simulate --out OUT --sky pairs --catalogue PLAIN", "not both")]
    [InlineData("calibrate PLAIN --out OUT", "scan_angle")]
    [InlineData("calibrate PLAIN --out PLAIN", "--out")]
    [InlineData("score OUT --truth PLAIN", "no table of matches")]
    [InlineData("run PLAIN --out OUT --regions PLAIN", "plain.csv, line 1")]
    public void Bad_usage_is_refused_and_writes_nothing(string command, string cause)
    {
        string plain = scratch.Write("plain.csv", "transit_id,time,ra,dec,mag\n1,2000,10,20,18\n");

        var outcome =
            Xm.Try([.. command.Split(' ').Select(word => word switch { "OUT" => scratch["out"], "PLAIN" => plain, _ => word })]);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(cause, outcome.Errors);
        Assert.Equal([plain], Directory.GetFileSystemEntries(scratch.Root));
    }

    private JsonElement RunAndScore(params string[] options)
    {
        Xm.Do(["run", Detections, "--out", scratch["result"], "--no-report", .. options]);
        return JsonElement.Parse(Xm.Do("score", scratch["result"], "--truth", scratch["sky/truth.csv"], "--json").Output);
    }
}
