using Gaia.Xm.Cli.Tests.Surveys;
using Gaia.Xm.Engine;

namespace Gaia.Xm.Cli.Tests.Library;

public class EngineTests
{
    private static readonly Camera Sky = new Camera().Field(6, 30).Observe();

    [Fact]
    public async Task Files_and_memory_give_the_rows_of_the_command()
    {
        using var scratch = new Scratch();
        string known = Sky.Catalogue(0.01) + "\n999,10,10,2020";
        var expected = SmallRun.Of(Sky.Csv(), known, "--set", "match.radius_arcsec=4");
        var sources =
            known.Split('\n').Skip(1).Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, null)))
            .Select(cells => new Source((long)cells[0], cells[1], cells[2], cells[3]));
        var options = new CrossMatchOptions { Settings = { ["match.radius_arcsec"] = "4" } };

        CrossMatchResult[] results =
        [
            await CrossMatch.RunAsync(
                Detections.FromFiles(scratch.Write("d.csv", Sky.Csv())),
                options with { CatalogueFile = scratch.Write("c.csv", known) }),
            await CrossMatch.RunAsync(Detections.FromMemory(Rows()), options with { Catalogue = sources }),
        ];

        Assert.All(results, result =>
        {
            Assert.Equal(
                expected.Matches.Select(row => (row["transit_id"], row["source_id"], row.Number("distance"))),
                result.Matches.Select(row => ($"{row.Detection.TransitId}", $"{row.SourceId}", row.Match.DistanceMas)));
            Assert.Equal(
                expected.Sources.Select(row => (row["source_id"], row.Number("ra"))),
                result.Sources.Select(row => ($"{row.Source.SourceId}", row.Source.Ra)));
            Assert.Equal([new() { OldSourceId = 999, Fate = Fate.Unmatched }], result.Lineage);
        });
    }

    [Fact]
    public async Task A_bad_row_is_rejected_with_a_warning_and_bad_options_name_their_cause()
    {
        var (warnings, rows) = (new List<string>(), Detections.FromMemory([.. Rows(), new(7, 5000, 10, dec: 95)]));

        var result = await CrossMatch.RunAsync(rows, new() { Warn = warnings.Add });

        Assert.Equal([new() { TransitId = 7, Reason = RejectReason.Invalid }], result.Rejected);
        Assert.Contains("Detection 7", Assert.Single(warnings));
        Assert.Contains("match.radius", await Refusal(new() { Settings = { ["match.radius"] = "3" } }));
        Assert.Contains("source 5", await Refusal(new() { Catalogue = [new(5, 10, 20, refEpoch: 57000)] }));

        async Task<string> Refusal(CrossMatchOptions options) =>
            (await Assert.ThrowsAsync<InputException>(() => CrossMatch.RunAsync(rows, options))).Message;
    }

    [Fact]
    public async Task A_feed_that_is_cancelled_while_it_solves_is_finished_by_the_next_call()
    {
        using var scratch = new Scratch();
        using var stop = new CancellationTokenSource();
        var progress = new Told(step => _ = step.Step == "cells" ? stop.CancelAsync() : Task.CompletedTask);
        await using var workspace = await LiveWorkspace.OpenAsync(scratch["work"], new() { Progress = progress });

        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => workspace.FeedAsync(Detections.FromMemory(Rows()), stop.Token));

        Assert.Equal(36, (await workspace.ReadResultAsync()).Sources.Count);
    }

    [Fact]
    public async Task A_follower_sees_each_feed_and_its_fold_is_the_result_of_one_run()
    {
        using var scratch = new Scratch();
        using var stop = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        var expected =
            (await CrossMatch.RunAsync(Detections.FromMemory(Rows()))).Sources.ToDictionary(row => row.Source.SourceId);
        var (folded, kinds, last) = (new Dictionary<long, SolvedSource>(), new HashSet<SourceChangeKind>(), 0L);
        await using var workspace = await LiveWorkspace.OpenAsync(scratch["work"]);

        var following = Follow();
        foreach (int part in new[] { 1, 0, 2, 3 })
        {
            await workspace.FeedAsync(Detections.FromMemory(Rows().Chunk(150).ElementAt(part)));
        }

        await following;
        Assert.Equal(3, kinds.Count);
        Assert.Equal(last, Xm.Do("changes", scratch["work"]).Output.Count('\n'));

        async Task Follow()
        {
            await foreach (var change in workspace.FollowAsync(0, stop.Token))
            {
                Assert.Equal(++last, change.Sequence);
                kinds.Add(change.Kind);
                Assert.True(
                    change.Source is { } source ? (folded[change.SourceId] = source) == source : folded.Remove(change.SourceId));
                if (folded.Count == expected.Count && folded.All(pair => expected.GetValueOrDefault(pair.Key) == pair.Value))
                {
                    return;
                }
            }
        }
    }

    /// <summary>With the digits that the camera's table has.</summary>
    private static IEnumerable<Detection> Rows() => Sky.Rows.Select(row =>
        new Detection(row.Id, row.Mjd - 55197, Math.Round(row.Ra, 10), Math.Round(row.Dec, 10), (float)Math.Round(row.Mag, 3)));

    private sealed class Told(Action<StepProgress> tell) : IProgress<StepProgress>
    {
        public void Report(StepProgress value) => tell(value);
    }
}
