using System.IO.Compression;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline.Tests;

/// <summary>Dumps, restores, migration and the freeing of records, with other processes and crashes beside them.</summary>
public sealed class LongLifeTests : IDisposable
{
    private static readonly AwkwardSky Sky = new(1, starsPerField: 4, scans: 3);
    private static readonly ILookup<long, Detection> Halves = Sky.Detections.ToLookup(detection => detection.TransitId & 1);

    private readonly Scratch scratch = new();
    private readonly SortedDictionary<string, string> expected = new Survey(Sky.Catalogue).Ingest(Sky.Detections).Work().Export();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_dump_at_any_step_of_a_round_is_finished_on_fewer_partitions()
    {
        var survey = new Survey(Sky.Catalogue, partitions: 3).Ingest(Halves[0]).Work().Ingest(Halves[1]);
        var client = survey.Broker.Connect();
        var (worker, steps) = (new Worker(new(client), survey.Job), 0);
        for (client.Held = [0]; !worker.IsIdle || steps == 0; client.Held = [++steps % 3])
        {
            if (worker.Step())
            {
                Assert.Equal(expected, Restore(Write(survey.Broker.Connect())).Work().Export());
            }
        }

        Assert.True(steps > 5);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_dump_or_an_export_survives_a_worker_that_frees_its_records(bool dumps)
    {
        var survey = new Survey(Sky.Catalogue).Ingest(Halves[0]).Work();
        var (client, calls) = (survey.Broker.Connect(), 0);
        var before = survey.Broker.Data.Keys.ToList();
        client.Between = () => _ = ++calls == 2 ? survey.Ingest(Halves[1]).Work() : null;

        Assert.Equal(expected, (dumps ? Restore(Write(client)) : new Survey(survey.Broker, client)).Export());
        Assert.NotEmpty(before.Except(survey.Broker.Data.Keys));
    }

    [Fact]
    public void A_restore_that_crashes_leaves_all_of_the_workspace_or_none()
    {
        string dump = Write(new Survey(Sky.Catalogue).Ingest(Sky.Detections).Work().Broker.Connect());
        CrashAtEachStep(() => new(2), ledger => Dump.Restore(dump, 1, ledger, new()), survey =>
        {
            bool wasEmpty = survey.Ledger.Cycles.Count == 0;
            Assert.Equal(wasEmpty, Dump.Restore(dump, 1, survey.Ledger, new()) is not null);
            Assert.Equal(expected, survey.Work().Export());
        });
    }

    [Fact]
    public void A_crash_at_any_step_of_the_first_round_after_format_1_spoils_nothing()
    {
        ZipFile.ExtractToDirectory(Repository.PathOf("tests/Cli.Tests/Fixtures/format-1.zip"), scratch["old"]);
        Dump.Write(scratch["old"], scratch["dump"], new());
        Detection[] more = [new(7, 700, 10, 20, 18)];
        var unharmed = Restore(scratch["dump"]).Ingest(more).Work().Export();
        Assert.Contains("\n7,5,", unharmed["matches.csv"]);

        CrashAtEachStep(
            () => Restore(scratch["dump"]).Ingest(more).Broker,
            ledger =>
            {
                for (var worker = new Worker(ledger, new() { Threads = 1 }); worker.Step();)
                {
                }
            },
            survey => Assert.Equal(unharmed, survey.Work().Export()));
    }

    [Fact]
    public void A_subscription_goes_on_from_its_offsets_after_a_restore()
    {
        var (survey, topic) = (new Survey([]), new MemoryTopic(2));
        Detection[] stars = [.. Enumerable.Range(1, 5).Select(id => new Detection(id, 10 + id, 10, 20, 15))];
        topic.Send(stars[..3].Select(star => MemoryTopic.Json(star))).Drain(survey);

        var restored = Restore(Write(survey.Broker.Connect()));
        topic.Send(stars[3..].Select(star => MemoryTopic.Json(star))).Drain(restored);

        Assert.Equal([3, 2], restored.Ledger.Segments.Select(segment => segment.Detections));
    }

    [Fact]
    public void A_ledger_in_pages_comes_back_with_its_changes_and_its_retractions()
    {
        var survey = Sky.Detections.Chunk(12).Prepend([new(9000, 700, 10, 20, 18)])
            .Aggregate(new Survey(Sky.Catalogue, job: new() { Threads = 1, RowBudget = 4096 }),
                (each, rows) => each.Ingest(rows).Work());
        Assert.Contains(survey.Broker.Data.Keys, address => address.Topic == Topic.Ledger);

        var restored = new Survey(new MemoryBroker(1));
        Dump.Restore(Write(survey.Retract(1).Broker.Connect()), 1, restored.Ledger, survey.Job);

        Assert.Equal(survey.Changes(), restored.Changes());
        Assert.Equal(expected, restored.Work().Export());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_dropped_cycle_is_freed_once_even_if_the_drop_is_killed_first(bool killed)
    {
        var survey = new Survey(Sky.Catalogue).Ingest(Sky.Detections).Work();
        survey.Ledger.Commit(new CycleOpened { Number = 2, Name = "second", Through = 0 });
        survey.Ledger.Commit(new CycleDropped(1));
        if (!killed)
        {
            survey.Ledger.Compact();
        }

        new Survey(survey.Broker).Work();
        new Survey(survey.Broker).Work();

        Assert.All(survey.Broker.Data.Keys, address => Assert.Equal(Topic.Detections, address.Topic));
        Assert.Distinct(survey.Broker.Tombstones);
    }

    private static Survey Restore(string dump)
    {
        var survey = new Survey(new MemoryBroker(1));
        Dump.Restore(dump, 1, survey.Ledger, survey.Job);
        return survey;
    }

    private static void CrashAtEachStep(Func<MemoryBroker> start, Action<Ledger> act, Action<Survey> check)
    {
        int fatalStep = 0;
        for (bool crashed = true; crashed; fatalStep++)
        {
            var (broker, step) = (start(), 0);
            var doomed = broker.Connect();
            doomed.Between = () => _ = step++ == fatalStep ? throw new CrashException() : 0;
            crashed = Record.Exception(() => act(new(doomed))) is { } error && Assert.IsType<CrashException>(error) is not null;
            check(new(broker));
        }

        Assert.True(fatalStep > 10);
    }

    private string Write(ITransport transport)
    {
        string folder = scratch[$"{Guid.NewGuid()}"];
        Dump.Write(new Ledger(transport).Refresh(), folder, new());
        return folder;
    }
}
