namespace Gaia.Xm.Cli.Tests.Surveys;

public class HeapTests
{
    [Theory]
    [InlineData("clustering.max_crowding", 0)]
    [InlineData("match.max_group_detections", 0.25)]
    public void A_heap_past_a_limit_changes_no_other_source_and_a_replay_mends_it(string setting, double daysApart)
    {
        using var scratch = new Scratch();
        var (camera, random) = (new Camera().Field(12, 30).Observe(), new Random(1));
        string[] limits = ["--set", $"{setting}=100", "--set", "match.crop_above=100", "--set", "doubles.repeat_share=0"];
        Xm.Do(["run", scratch.Write("sky.csv", camera.Csv()), "--out", scratch["clean"], "--no-report", .. limits]);
        camera.Rows.AddRange(Enumerable.Range(1, 500).Select(row =>
            ((long)row, -1, 58400 + row * daysApart, 150.1 + 1e-6 * random.NextDouble(), 20.1
                + 1e-6 * random.NextDouble(), 17.0)));

        string warnings = Xm.Do(
            ["run", scratch.Write("heap.csv", camera.Csv()), "--out", scratch["heap"], "--work",
                scratch["work"], .. limits]).Errors;

        Assert.Contains($"500 detections at ra 150.10000, dec 20.10000 is past the limit {setting}", warnings);
        Assert.All(["sources.csv", "matches.csv"], table =>
            Assert.Equal(File.ReadAllText($"{scratch["clean"]}/{table}"), File.ReadAllText($"{scratch["heap"]}/{table}")));
        Assert.Equal(Enumerable.Repeat("unsolved", 500), SmallRun.In(scratch["heap"]).Rejected.Select(row => row["reason"]));
        Assert.Contains("Unsolved group", File.ReadAllText($"{scratch["heap"]}/report.html"));

        Xm.Do("replay", scratch["work"], "--cycle", "higher", "--set", $"{setting}=1000");
        Xm.Do("work", scratch["work"], "--until-idle");
        Xm.Do("export", scratch["work"], "--out", scratch["mended"], "--no-report");
        Assert.Empty(SmallRun.In(scratch["mended"]).Rejected);
    }
}
