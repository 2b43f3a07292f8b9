using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline.Tests;

public class PromiseTests
{
    [Theory]
    [InlineData(2, 1)]
    [InlineData(7, 5)]
    public void Threads_partitions_and_row_order_change_no_byte(int threads, int partitions)
    {
        var sky = new AwkwardSky(3, starsPerField: 150, scans: 20);
        var expected =
            new Survey(sky.Catalogue, 1, new Job { Threads = 1, RowBudget = 4096 }).Ingest(sky.Detections).Work().Export();

        var other =
            new Survey(sky.Catalogue.AsEnumerable().Reverse(), partitions, new Job { Threads = threads, RowBudget = 4096 });

        Assert.Equal(expected, other.Ingest(sky.Detections.OrderBy(d => Hashing.Mix(d.TransitId))).Work().Export());
    }

    [Fact]
    public void Partitions_added_in_the_middle_of_a_round_change_no_byte()
    {
        var sky = new AwkwardSky(3);
        var expected = new Survey(sky.Catalogue).Ingest(sky.Detections).Work().Export();
        var survey =
            new Survey(sky.Catalogue, partitions: 2).Ingest(sky.Detections.Take(100)).Work().Ingest(sky.Detections.Skip(100));
        var worker = new Worker(survey.Ledger, survey.Job);
        Assert.True(worker.Step() && worker.Step());

        survey.Broker.Partitions = 5;
        for (worker = new Worker(new Ledger(survey.Broker.Connect()), survey.Job); worker.Step();)
        {
        }

        Assert.Equal(expected, survey.Export());
    }

    [Theory]
    [InlineData(20)]
    [InlineData(300)]
    public void Working_windows_and_cells_in_parts_changes_no_row(int budget)
    {
        var sky = new AwkwardSky(4, starsPerField: 120);
        var settings = new Dictionary<string, string> { ["match.crop_above"] = "60" };
        var whole = new Survey(sky.Catalogue, settings: settings).Ingest(sky.Detections).Work().Export();

        var inParts = new Survey(sky.Catalogue, 1, new Job { Threads = 2, RowBudget = budget }, settings).Ingest(sky.Detections)
            .Work().Export();

        Assert.NotEqual(whole["matches.csv"], inParts["matches.csv"]);
        Assert.All(whole.Where(file => file.Key != "summary.json"),
            file => Assert.Equal(file.Value.Split('\n').Order(), inParts[file.Key].Split('\n').Order()));
    }

    [Fact]
    public void A_thin_sky_does_not_pay_a_message_for_each_row()
    {
        var random = new Random(1);
        var thin = Enumerable.Range(0, 20_000)
            .Select(i => new Detection(i, 1000 * random.NextDouble(), 360 * random.NextDouble(), 160 * random.NextDouble() - 80));

        Assert.InRange(new Survey([]).Ingest(thin).Work().Broker.Data.Count, 1, 200);
    }

    [Fact]
    public void No_message_exceeds_a_megabyte_even_for_a_group_of_a_million_detections()
    {
        // One star on the corner of four base cells, so that the group is deferred through every level.
        var random = new Random(1);
        var pile = Enumerable.Range(0, 1_000_000).Select(
            i => new Detection(i, i * 1e-3, 45 + 2e-5 * (random.NextDouble() - 0.5), 2e-5 * (random.NextDouble() - 0.5), 18));
        var survey = new Survey([], 1, new Job(), new() { ["survey.scan_seconds"] = "1" }).Ingest(pile).Work();

        var tally = survey.Ledger.Find(null).Solved.Tally;

        Assert.Equal((1, 1_000_000), (tally.GroupsDeferred, tally.Matched));
        Assert.InRange(survey.Broker.LargestMessage, 300_000, 999_000);
        Assert.Equal(1_000_001, survey.Export(withDetections: false)["matches.csv"].Count(letter => letter == '\n'));
    }

    [Fact]
    public void A_control_record_longer_than_a_message_arrives_whole()
    {
        var broker = new MemoryBroker(1);
        byte[] keep = new byte[3_000_000];
        new Random(1).NextBytes(keep);

        new Ledger(broker.Connect()).Commit(new CycleOpened { Number = 1, Keep = keep });

        Assert.True(keep.SequenceEqual(new Ledger(broker.Connect()).Refresh().Founding!.Keep));
        Assert.InRange(broker.LargestMessage, 1, 999_000);
    }

    [Fact]
    public void Export_fails_loudly_when_a_detection_is_missing()
    {
        var sky = new AwkwardSky(1);
        var survey = new Survey([]).Ingest(sky.Detections).Work();
        var cycle = survey.Ledger.Find(null);
        cycle.Solved = cycle.Solved.With(Topic.Solutions, 0, DeltaLog.Empty);

        Assert.Contains($"{sky.Detections.Count} detections were ingested",
            Assert.Throws<EngineException>(() => survey.Export(withDetections: false)).Message);
    }

    [Fact]
    public void Two_ingests_that_race_are_both_sealed_and_checked_against_each_other()
    {
        var survey = new Survey([]);
        var slow = survey.Broker.Connect();
        var ledger = new Ledger(slow).Refresh();
        slow.Between = () => survey.Ingest([new(1, 10, 1, 1), new(2, 10, 2, 2)]);

        var (segment, _) = new SegmentIntake(ledger, survey.Job).Ingest(Survey.Segment([new(2, 10, 2, 2), new(3, 10, 3, 3)]));

        Assert.Equal((2, 1), (segment.Number, segment.NewDetections));
        Assert.Equal(4, survey.Work().Export()["matches.csv"].Count(letter => letter == '\n'));
    }

    [FactNeeding("python:avro", "python:numpy")]
    public void Python_decodes_every_topic_from_the_schemas_alone()
    {
        using var scratch = new Scratch();
        var sky = new AwkwardSky(2);
        var survey = new Survey(sky.Catalogue).Ingest(sky.Detections).Work();
        survey.Ledger.Commit(new CycleDropped(9));
        survey.Ledger.Commit(new ChangesPublished(1, 1));
        survey.Ledger.Commit(new GarbageFreed());
        survey.Ledger.Commit(new PartStored());
        survey.Ledger.Commit(new PartsDropped());
        survey.Ledger.Commit(new SegmentRetracted());
        survey.Ledger.Commit(new SegmentSealed { Number = 2 });
        survey.Ledger.SaveIfDue(new() { RowBudget = 4 });
        var messages = survey.Broker.Data.Select(record => (record.Key.Topic.Name(), record.Value))
            .Concat(survey.Broker.Control.Select(value => ("control", value)));
        string dump = scratch.Write(
            "dump", string.Join('\n', messages.Select(message => $"{message.Item1} {Convert.ToHexString(message.Item2)}")));

        string[] lines = Shell.Python(
            """
            import io, sys, avro.io, avro.schema, numpy
            seen, sums = set(), {"detections": 0, "solutions": 0}
            def decode(name, data):
                schema, stream = avro.schema.parse(open(f"{sys.argv[1]}/{name}.avsc").read()), io.BytesIO(data)
                record = avro.io.DatumReader(schema).read(avro.io.BinaryDecoder(stream))
                assert stream.tell() == len(data)
                seen.add(name)
                for table in (f for f in schema.fields if f.type.type == "record"):
                    rows = record[table.name]
                    for c in table.type.fields[1:]:
                        values = numpy.frombuffer(rows[c.name], c.get_prop("dtype"))
                        assert len(values) in (min(1, rows["rows"]), rows["rows"])
                        if c.name == "transit_id" and name in sums: sums[name] += int(values.sum())
                return record
            for line in open(sys.argv[2]):
                topic, data = line.split()
                record = decode(topic, bytes.fromhex(data))
                if topic == "control": decode("control/" + record["kind"], record["body"])
                if topic == "ledger": decode("ledger-page", record["body"])
            print(*sorted(seen)); print(*sums.values())
            """, Repository.PathOf("schemas"), dump).Split('\n');

        var topics =
            Topics.All.Where(topic => topic.IsInFormat1() || lines[0].Split(' ').Contains(topic.Name())).Select(Topics.Name);
        string[] everything =
            [.. topics, "control", "ledger-page", .. ControlRecord.Kinds.Keys.Select(kind => $"control/{kind}")];
        Assert.Equal(everything.Order(StringComparer.Ordinal), lines[0].Split(' '));
        Assert.Equal($"{sky.Detections.Sum(d => d.TransitId)} {sky.Detections.Sum(d => d.TransitId)}", lines[1]);
    }
}
