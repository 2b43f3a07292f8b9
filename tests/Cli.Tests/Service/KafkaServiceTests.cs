using System.Text;
using Confluent.Kafka;
using Gaia.Xm.Streams;
using static Gaia.Xm.Cli.Tests.Service.Mission;
using static Gaia.Xm.Cli.Tests.Xm;

namespace Gaia.Xm.Cli.Tests.Service;

public sealed class KafkaServiceTests(Mission mission) : IClassFixture<Mission>, IDisposable
{
    private const int Partitions = 4;

    private readonly Scratch scratch = new();
    private readonly MockCluster cluster = new();
    private readonly string name = $"test-{Guid.NewGuid():N}";
    private string realBroker;

    private string Broker => realBroker ?? cluster.Address;

    public void Dispose()
    {
        cluster.Dispose();
        scratch.Dispose();
    }

    [FactNeeding("sh")]
    public void Day_by_day_workers_that_join_leave_die_and_lose_their_folders_give_the_same_bytes()
    {
        string desk = Join("desk", "--catalogue", mission.Catalogue);
        using var first = Worker("first");
        Feed(desk, first, mission.Segments[0]);

        using var second = Worker("second");
        second.AwaitLine("ready");
        Feed(desk, second, mission.Segments[1]);
        Feed(desk, second, mission.Segments[2]);

        int started = first.Count("share_started");
        Do("ingest", desk, mission.Segments[3]);
        first.AwaitLine("share_started", started + 1);
        Assert.Equal(Running.Killed, first.Kill());
        Directory.Delete(scratch["first"], recursive: true);
        second.Await(() => IsIdle(desk));

        using var reborn = Worker("first");
        Feed(desk, reborn, mission.Segments[4]);
        Do("ingest", desk, mission.Segments[5]);
        second.Terminate();
        reborn.Await(() => IsIdle(desk));

        Assert.All([first, second, reborn], worker => Assert.NotEqual(0, worker.Count("share_finished")));
        mission.AssertExportsTheSameBytes(desk);
    }

    [FactNeeding("sh")]
    public void Shuffled_with_repeats_and_then_replayed_two_workers_give_the_same_bytes()
    {
        string desk = Join("desk", "--catalogue", mission.Catalogue);
        using Running first = Worker("first"), second = Worker("second");
        Array.ForEach([first, second], worker => worker.AwaitLine("ready"));
        Array.ForEach([4, 1, 4, 5, 0, 3, 1, 2], segment => Do("ingest", desk, mission.Segments[segment]));
        first.Await(() => IsIdle(desk));
        mission.AssertExportsTheSameBytes(desk);

        Do("replay", desk, "--cycle", "again");
        second.Await(() => IsIdle(desk));
        Assert.All([first, second], worker => Assert.NotEqual(0, worker.Count("\"cycle\":\"again\",\"stage\"")));
        mission.AssertExportsTheSameBytes(desk);
    }

    [FactNeeding("kafka")]
    public void On_a_real_broker_workers_that_come_and_go_give_the_same_bytes()
    {
        realBroker = Environment.GetEnvironmentVariable("GAIA_XM_TEST_KAFKA");
        Day_by_day_workers_that_join_leave_die_and_lose_their_folders_give_the_same_bytes();
    }

    [FactNeeding("kafka")]
    public void On_a_real_broker_shuffled_and_replayed_segments_give_the_same_bytes()
    {
        realBroker = Environment.GetEnvironmentVariable("GAIA_XM_TEST_KAFKA");
        Shuffled_with_repeats_and_then_replayed_two_workers_give_the_same_bytes();
    }

    [FactNeeding("sh")]
    public void A_worker_rides_out_an_outage_in_the_middle_of_a_round_and_is_not_ready_meanwhile()
    {
        string desk = Join("desk", "--catalogue", mission.Catalogue);
        Do("ingest", desk, mission.Detections);
        using var worker = new Running(
            Running.GaiaXmPath, ["work", desk, "--metrics", "127.0.0.1:0"], ("GAIA_XM_KAFKA_MESSAGE_TIMEOUT_MS", "4000"));
        string ready = $"http://{worker.MetricsAddress()}/readyz";
        worker.AwaitLine("share_started", times: 2);
        cluster.Stop();
        worker.AwaitLine("broker_unreachable");
        Assert.Equal(503, Get(ready).Status);

        cluster.Start();
        worker.Await(() => Get(ready).Status == 200 && IsIdle(desk));
        worker.Terminate();
        mission.AssertExportsTheSameBytes(desk);
    }

    [FactNeeding("sh")]
    public void Topics_that_start_above_offset_0_are_worked_to_their_end_until_a_needed_record_expires()
    {
        string desk = Join("desk", "--catalogue", mission.Catalogue);
        ExpireDetections();
        Do("ingest", desk, mission.Detections);
        Do("work", desk, "--until-idle");
        mission.AssertExportsTheSameBytes(desk);

        ExpireDetections();
        Do("replay", desk, "--cycle", "late");
        using var worker = Running.GaiaXm("work", desk);
        Assert.Equal(1, worker.Exit());
        Assert.Matches($@"topic {name}\.detections, partition \d, offset \d+ has expired", worker.Log);
    }

    [FactNeeding("sh")]
    public void Three_detections_and_then_silence_are_solved_and_committed_and_no_secret_gets_out()
    {
        const string Secret = "correct-horse-battery";
        string properties = scratch.Write("client.properties", $"sasl.username=worker\nsasl.password={Secret}-1\n");
        string desk = Join("desk", "--kafka-config", properties);
        using var worker = new Running(
            Running.GaiaXmPath, ["work", desk], ("GAIA_XM_KAFKA_SASL_PASSWORD", $"{Secret}-2"),
            ("GAIA_XM_KAFKA_DEBUG", "conf,security"));
        Feed(desk, worker, scratch.Write("three.csv", "mjd,ra,dec,mag\n58000,10,20,15\n58001,10,20,15\n58002,10,20,15\n"));

        using var tool = new ConsumerBuilder<byte[], byte[]>(
            new ConsumerConfig { BootstrapServers = Broker, GroupId = name, EnableAutoCommit = false, EnablePartitionEof = true })
                .Build();
        worker.Await(() => PartitionsOf("detections").Append(new($"{name}.control", 0)).All(partition =>
            Math.Max(0, tool.Committed([partition], TimeSpan.FromSeconds(30))[0].Offset)
                == tool.QueryWatermarkOffsets(partition, TimeSpan.FromSeconds(30)).High));
        worker.Terminate();

        Do("export", desk, "--out", scratch["desk/out"]);
        Assert.Equal(4, File.ReadAllLines(scratch["desk/out/matches.csv"]).Length);
        tool.Assign(new TopicPartitionOffset($"{name}.control", 0, 0));
        var control = Enumerable.Repeat(tool, int.MaxValue).Select(consumer => consumer.Consume(30_000))
            .TakeWhile(result => !result.IsPartitionEOF)
            .Select(result => Encoding.Latin1.GetString(result.Message.Value)).ToList();
        Assert.Contains(control, record => record.Contains("three.csv", StringComparison.Ordinal));
        Assert.Contains("sasl.password", worker.Log);
        Assert.All(
            [worker.Log, .. control, .. Directory.GetFiles(desk, "*", SearchOption.AllDirectories).Select(File.ReadAllText)],
            text => Assert.DoesNotContain(Secret, text));
    }

    private static void Feed(string desk, Running worker, string segment)
    {
        Do("ingest", desk, segment);
        worker.Await(() => IsIdle(desk));
    }

    private string Join(string folder, params string[] options)
    {
        Do(["init", scratch[folder], "--kafka", Broker, "--name", name, "--partitions", $"{Partitions}", .. options]);
        return scratch[folder];
    }

    /// <summary>
    /// The mock cluster takes a session's length over each rebalance, and allows a shorter one than real brokers do.
    /// </summary>
    private Running Worker(string folder) => new(
        Running.GaiaXmPath, ["work", Join(folder)], ("GAIA_XM_KAFKA_SESSION_TIMEOUT_MS", realBroker is null ? "2500" : "6000"),
        ("GAIA_XM_KAFKA_HEARTBEAT_INTERVAL_MS", "200"));

    private IEnumerable<TopicPartition> PartitionsOf(string topic) =>
        Enumerable.Range(0, Partitions).Select(partition => new TopicPartition($"{name}.{topic}", partition));

    /// <summary>The mock cluster keeps the last 5 MiB of a partition.</summary>
    private void ExpireDetections()
    {
        using var producer = new ProducerBuilder<Null, byte[]>(new ProducerConfig { BootstrapServers = Broker }).Build();
        foreach (var partition in Enumerable.Repeat(PartitionsOf("detections"), 7).SelectMany(partitions => partitions))
        {
            producer.Produce(partition, new() { Value = new byte[Topics.MaxValueBytes] });
        }

        Assert.Equal(0, producer.Flush(TimeSpan.FromMinutes(1)));
    }
}
