using System.Text;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline.Tests;

/// <summary>With so small a budget, a page of the ledger holds two entries, and snapshots come every few records.</summary>
public class SnapshotTests
{
    private static readonly Job Small = new() { Threads = 1, RowBudget = 4096 };

    [Fact]
    public void A_ledger_that_starts_from_a_snapshot_has_every_segment_and_change()
    {
        Survey saved = Stream(new([], job: Small), 0, 40), whole = Stream(new([]), 0, 40);
        var late = new Ledger(saved.Broker.Connect()).Refresh();

        Assert.InRange(late.Version, 1, saved.Broker.Control.Count / 8);
        Assert.InRange(late.Segments.Runs.Length + late.Find(null).History.Entries.Length, 2, 16);
        Assert.Equal(Enumerable.Range(1, 40), late.Segments.Select(seal => seal.Number));
        Assert.All([0, 1, 17, 39], since => Assert.Equal(whole.Changes(since), saved.Changes(since)));

        Retraction.Retract(late, 3, saved.Job);
        var rest = new Survey([]).Ingest(Enumerable.Range(0, 40).Except([2]).Select(Seen));
        Assert.Equal(rest.Work().Export(), saved.Work().Export());
    }

    [Fact]
    public void A_new_process_and_its_round_read_hardly_more_after_eight_times_the_segments()
    {
        var survey = Stream(new([], job: Small), 0, 20);
        long early = Reads(20);
        Stream(survey, 21, 160);

        Assert.InRange(Reads(160), 1, 2 * early);

        // Of the topics that grow with every segment.
        long Reads(int night)
        {
            int before = survey.Broker.RecordsRead(Topic.Ledger, Topic.Detections, Topic.History);
            var ledger = new Ledger(survey.Broker.Connect()).Refresh();
            new SegmentIntake(ledger, survey.Job).Ingest(Survey.Segment([Seen(night)]));
            for (var worker = new Worker(ledger, survey.Job); worker.Step(); WorkspaceStatus.Of(ledger))
            {
            }

            return survey.Broker.RecordsRead(Topic.Ledger, Topic.Detections, Topic.History) - before;
        }
    }

    [Fact]
    public void A_snapshot_that_another_record_overtakes_is_void_and_leaves_nothing()
    {
        var survey = new Survey([]).Ingest([Seen(0)]).Ingest([Seen(1)]).Work();
        var slow = new Ledger(survey.Broker.Connect()).Refresh();
        survey.Ingest([Seen(2)]);

        slow.SaveIfDue(Small);
        Assert.Contains("ledger-saved", Encoding.ASCII.GetString(survey.Broker.Control[^1]));
        Assert.Equal(3, new Ledger(survey.Broker.Connect()).Refresh().Segments.Count);
        Assert.DoesNotContain(survey.Broker.Data.Keys, address => address.Topic == Topic.Ledger);
    }

    [Fact]
    public void A_dropped_cycle_frees_the_pages_of_its_history_and_all_that_they_hold()
    {
        var survey = Stream(new([], job: Small), 0, 12);
        new CycleRequest { Name = "second" }.Open(survey.Ledger, survey.Job);
        survey.Ledger.Commit(new CycleDropped(1));
        survey.Ledger.Compact();

        Assert.Equal(
            survey.Ledger.Segments.Batches.Select(batch => batch.Address).ToHashSet(), survey.Broker.Data.Keys.ToHashSet());
    }

    [Fact]
    public void The_embedded_log_keeps_only_the_last_snapshot_and_a_reader_goes_on_from_it()
    {
        using var scratch = new Scratch();
        using var writer = Workspace.Create(scratch["work"], null);
        new CycleRequest { Profile = "gaia" }.Open(writer.Ledger, Small);
        using var reader = Workspace.Open(scratch["work"], writer: false);
        var followed = reader.Ledger.Find(null);
        for (int night = 0; night < 12; night++)
        {
            new SegmentIntake(writer.Ledger, Small).Ingest(Survey.Segment([Seen(night)]));
            for (var worker = new Worker(writer.Ledger, Small); worker.Step();)
            {
            }
        }

        Assert.Same(followed, reader.Ledger.Refresh().Find(null));
        Assert.Equal((12, 12), (followed.Solved.Through, followed.Solved.Tally.Matched + followed.Solved.Tally.RejectedTotal));
        Assert.InRange(reader.Ledger.Version, 2, 24);
        Assert.Single(Directory.GetFiles(scratch["work/log"], "control.*.log"));
    }

    private static Detection Seen(int night) => new(night, 3000 + night, 10 + night % 7, 20, 17) { ScanAngle = 30 };

    private static Survey Stream(Survey survey, int from, int end) =>
        Enumerable.Range(from, end - from).Aggregate(survey, (_, night) => survey.Ingest([Seen(night)]).Work());
}
