using System.Text.Json;
using System.Xml.Linq;
using Gaia.Xm.Cli.Tests.Surveys;

namespace Gaia.Xm.Cli.Tests;

public sealed class NamesTests : IDisposable
{
    private const string Hostile = "=<script>alert(1)</script>";

    /// <summary>Found by running the hash backwards.</summary>
    private const string One = "star0000aaaaaaaa", Other = "s0000688GlkjQ2lk";

    private static readonly string[] Stars = ["J0100+2000", Hostile, "1234.01", "12e345"];

    private readonly Scratch scratch = new();
    private readonly Camera camera = new Camera().Star(0, 0, motionArcsec: 0.7).Star(40, 0).Star(0, 40).Star(40, 40).Observe();

    private string Detections => scratch.Write("seen.csv", Renamed(camera.Csv(), id => $"exp-{id}"));

    private string Catalogue =>
        scratch.Write("known.csv", Renamed(camera.Catalogue(0.01), id => Stars[id - 1]) + "never seen,10,10,2020\n");

    [Theory]
    [InlineData("csv")]
    [InlineData("fits")]
    [InlineData("hats")]
    public void Names_come_back_and_persist_to_the_next_cycle(string format)
    {
        Xm.Do("run", Detections, "--catalogue", Catalogue, "--out", scratch["first"], "--format", format, "--no-report");
        Xm.Do("run", Detections, "--catalogue", scratch["first"], "--out", scratch["next"], "--previous", scratch["first"]);

        var run = SmallRun.In(scratch["next"]);
        Assert.Equal(
            camera.Rows.Select(row => ($"exp-{row.Id}", Stars[row.Star].Replace("=", "'=", StringComparison.Ordinal))).Order(),
            run.Matches.Select(row => (row["transit_name"], row["source_name"])).Order());
        Assert.Equal(4, run.Sources.Count(row => row["status"] == "persisting" && row["source_name"] != ""));
        Assert.All(Xm.Rows(scratch["next/neighbourhood.csv"]), row => Assert.Equal("14", row["shared_transits"]));
    }

    [Fact]
    public void Every_command_knows_a_name_and_shows_it_as_text()
    {
        string work = scratch["work"];
        Xm.Do("run", Detections, "--catalogue", Catalogue, "--work", work, "--out", scratch["first"], "--no-report");
        Xm.Do("replay", work, "--cycle", "again");
        Xm.Do("drop", work, "--cycle", "initial");
        Xm.Do("work", work, "--until-idle");
        Xm.Do("export", work, "--out", scratch["out"]);

        Assert.Equal("never seen", Assert.Single(SmallRun.In(scratch["out"]).Lineage)["old_source_name"]);
        Assert.Contains("J0100+2000", File.ReadAllText(scratch["out/report.html"]), StringComparison.Ordinal);
        Assert.DoesNotContain("<script", File.ReadAllText(scratch["out/report.html"]), StringComparison.Ordinal);
        Assert.Contains(Hostile, Explain("--source", Hostile).Output, StringComparison.Ordinal);
        Assert.Contains(Hostile, XDocument.Load(scratch["x.svg"]).Root.Value, StringComparison.Ordinal);
        Assert.Matches("Transit exp-1000000 .* J0100", Explain("--transit", "exp-1000000").Output);
        Assert.Contains("no source_id nobody", Explain("--source", "nobody").Errors, StringComparison.Ordinal);
        Assert.Equal(Stars.Order(), Xm.Do("changes", work).Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => JsonDocument.Parse(line).RootElement.GetProperty("source_name").GetString()).Order());

        string truth = "transit_id,source_id\n" + string.Concat(camera.Rows.Select(row => $"exp-{row.Id},{Stars[row.Star]}\n"));
        Assert.Contains(
            "100", Xm.Do("score", scratch["out"], "--truth", scratch.Write("truth.csv", truth)).Output, StringComparison.Ordinal);

        Outcome Explain(string option, string name) => Xm.Try("explain", work, option, name, "--out", scratch["x.svg"]);
    }

    [Fact]
    public void A_name_beside_an_integer_is_kept_and_found()
    {
        string catalogue = scratch.Write("known.csv", "source_id,source_name,ra,dec\n7,HD 1,150,20\n8,,10,10\n");
        string seen = scratch.Write("seen.csv", "transit_id,mjd,ra,dec\n1,59000,150,20\n");
        Xm.Do("run", seen, "--catalogue", catalogue, "--work", scratch["work"], "--out", scratch["out"], "--no-report");

        var source = Assert.Single(SmallRun.In(scratch["out"]).Sources);
        Assert.Equal(("7", "HD 1"), (source["source_id"], source["source_name"]));
        Assert.StartsWith(
            "Source 7 ", Xm.Do("explain", scratch["work"], "--source", "HD 1", "--out", scratch["x.svg"]).Output,
            StringComparison.Ordinal);
    }

    [Fact]
    public void Two_names_with_one_hash_are_refused_wherever_they_meet()
    {
        const string Header = "transit_id,mjd,ra,dec\n", First = $"{One},59000,10,20\n", Second = $"{Other},59000,10,20\n";
        Xm.Do("init", scratch["work"]);
        Xm.Do("ingest", scratch["work"], scratch.Write("first.csv", Header + First));

        Outcome[] refusals =
        [
            Xm.Try("ingest", scratch["work"], scratch.Write("second.csv", Header + Second)),
            Xm.Try("run", scratch.Write("both.csv", Header + First + Second), "--out", scratch["out"]),
            Xm.Try("init", scratch["other"], "--catalogue", scratch.Write("known.csv", "source_id,x,ra,dec\n" + First + Second)),
        ];

        Assert.All(refusals, refusal => Assert.True(
            refusal.ExitCode == 2 && new[] { One, Other, "same hash" }.All(refusal.Errors.Contains), refusal.Errors));
    }

    public void Dispose() => scratch.Dispose();

    private static string Renamed(string csv, Func<int, string> nameOf) => string.Concat(csv.Split('\n')
        .Select((line, number) => number == 0
            ? $"{line}\n"
            : $"{nameOf(int.Parse(line.Split(',')[0], null))},{line.Split(',', 2)[1]}\n"));
}
