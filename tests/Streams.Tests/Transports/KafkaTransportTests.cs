using Confluent.Kafka;

namespace Gaia.Xm.Streams.Tests;

public sealed class KafkaTransportTests : IDisposable
{
    private const string Impatient = "message.timeout.ms=1500", Brisk = "session.timeout.ms=1500\nheartbeat.interval.ms=100";

    private readonly Scratch scratch = new();
    private readonly MockCluster cluster = new();
    private readonly string name = $"test-{Guid.NewGuid():N}";

    public KafkaTransportTests() => cluster.CreateTopics(name);

    public static TheoryData<string> Contract => TransportContract.Names;

    public void Dispose()
    {
        cluster.Dispose();
        scratch.Dispose();
    }

    [Theory]
    [MemberData(nameof(Contract))]
    public void Keeps_the_contract_on_the_mock_cluster(string clause) => TransportContract.Check(clause, () => Open());

    [TheoryNeeding("kafka")]
    [MemberData(nameof(Contract))]
    public void Keeps_the_contract_on_a_real_broker(string clause) => TransportContract.Check(
        clause, () =>
            KafkaTransport.Open(new(Environment.GetEnvironmentVariable("GAIA_XM_TEST_KAFKA"), name, 4, null, ""), create: true));

    [Fact]
    public void Missing_topics_are_named_and_not_created_unless_asked()
    {
        using var bare = new MockCluster(bare: true);
        var options = new KafkaOptions(bare.Address, "other", 4, scratch.Write("client.properties", Impatient), "");
        Assert.Throws<InputException>(
            () => KafkaTransport.Open(options, create: true, beforeCreating: () => throw new InputException("")));
        Assert.Contains(
            "other.control", Assert.Throws<EngineException>(() => KafkaTransport.Open(options, create: false)).Message);

        using var first = KafkaTransport.Open(options, create: true);
        Assert.Contains("retention", Assert.Single(first.Warnings));
        using var transport = KafkaTransport.Open(options, create: false);
        Assert.Equal(4, transport.Partitions);
    }

    [Fact]
    public void A_reader_does_without_the_topics_that_format_1_lacks_and_a_writer_adds_them()
    {
        cluster.CreateTopics("old", format: 1);
        var options = new KafkaOptions(cluster.Address, "old", 4, null, scratch.Root);
        using var tool = new AdminClientBuilder(new AdminClientConfig { BootstrapServers = cluster.Address }).Build();
        int Count() => tool.GetMetadata(TimeSpan.FromSeconds(30)).Topics.Count(topic => topic.Topic.Split('.')[0] == "old");

        using var reader = KafkaTransport.Open(options, create: false, writer: false);
        Assert.Equal(7, Count());

        using var writer = KafkaTransport.Open(options, create: false);
        Assert.Equal(13, Count());
        reader.AssertHolds(writer.Store(Topic.History, 10, seed: 1));
    }

    /// <summary>The hashes are those in Apache Kafka's own test of murmur2: -973932308, -790332482 and 479470107.</summary>
    [Theory]
    [InlineData("21", 0)]
    [InlineData("foobar", 2)]
    [InlineData("abc", 3)]
    public void A_published_message_is_where_Java_would_put_it(string key, int partition)
    {
        using var transport = Open();
        transport.Publish([(key, [1]), (key, [2])]);

        using var tool = Consumer();
        tool.Assign(new TopicPartitionOffset($"{name}.changes", partition, 0));
        Assert.Equal([(key, 1), (key, 2)], new[] { tool.Consume(30_000), tool.Consume(30_000) }
            .Select(result => (result.Message.Key, (int)result.Message.Value[0])));
    }

    [Theory]
    [InlineData("classic")]
    [InlineData("consumer")]
    public void The_group_shares_the_partitions_and_one_worker_takes_over_when_the_other_leaves(string protocol)
    {
        cluster.HeartbeatEvery(100);
        var settings = new ClientSettings(
            scratch.Write("client.properties", $"{Brisk}\ngroup.protocol={protocol}"), new Dictionary<string, string>());
        var clients = new KafkaClients(new(cluster.Address, name, 4, null, ""), settings);
        using var stayer = new GroupMember(clients);
        using (var leaver = new GroupMember(clients))
        {
            Eventually(() => stayer.Assigned is [_, _] one && leaver.Assigned is [_, _] other && !one.Intersect(other).Any());
        }

        Eventually(() => stayer.Assigned.Length == 4);
    }

    [Fact]
    public void Workers_divide_the_partitions_before_the_group_has_formed_and_hand_over_only_between_shares()
    {
        var clients = new KafkaClients(new(cluster.Address, name, 4, null, ""), new(null, new Dictionary<string, string>()));
        using var outage = new Outage(clients);
        using var sender = new Sender(clients, outage);
        using var reader = new RecordReader(clients, outage);
        new Newcomers(clients, outage, sender, reader, 4).Dispose();
        using Newcomers first = new(clients, outage, sender, reader, 4);
        Assert.Equal([0, 1, 2, 3], first.Held(assigned: null));
        using Newcomers second = new(clients, outage, sender, reader, 4);
        Assert.Empty(second.Held(assigned: null));
        Assert.Equal([0, 1], first.Held(assigned: null));
        sender.Drain();
        Assert.Equal([2, 3], second.Held(assigned: null));
        sender.Drain();

        Assert.Equal([0, 1], first.Held(assigned: [0, 1, 2, 3]));
        Assert.Equal([1], first.Held(assigned: [1, 2]));
        sender.Drain();
        Assert.Equal([2, 3], second.Held(assigned: null));
        second.Held(assigned: [0, 3]);
        sender.Drain();
        Assert.Equal([1, 2], first.Held(assigned: [1, 2]));
        Assert.Equal([0, 3], second.Held(assigned: [0, 3]));
    }

    [Fact]
    public void A_run_that_ends_before_it_has_joined_the_group_still_reports_its_progress()
    {
        RecordAddress record;
        using (var worker = Open("session.timeout.ms=200000"))
        {
            Assert.Equal(4, worker.AssignedPartitions().Count);
            worker.ReportProgress([record = worker.Store(Topic.Detections, 10, seed: 1).Address]);
        }

        using var tool = Consumer();
        Assert.Equal(1, tool.Committed([new($"{name}.detections", record.Partition)], TimeSpan.FromSeconds(30))[0].Offset);
    }

    [Fact]
    public async Task A_waiting_worker_is_woken_by_a_control_record()
    {
        using KafkaTransport waiter = Open(), writer = Open();
        var waiting =
            Task.Factory.StartNew(() => waiter.AwaitControl(TimeSpan.FromHours(1), default), TaskCreationOptions.LongRunning);
        writer.Commit([[7]]);
        await waiting.WaitAsync(TimeSpan.FromMinutes(1));
        waiter.Commit([[8]]);
        writer.Commit([[9]]);
        Assert.All([waiter, writer], each => Assert.Equal([7, 8, 9], each.ReadControl().Select(record => (int)record.Value[0])));
    }

    [Fact]
    public void A_new_reader_of_control_starts_at_the_last_snapshot_that_counts()
    {
        using KafkaTransport writer = Open(), reader = Open();
        using var other = new ProducerBuilder<Null, byte[]>(new ProducerConfig { BootstrapServers = cluster.Address }).Build();
        var control = new ControlTopic(writer);
        Strays(3000);
        control.Commit(new LedgerSaved { Offset = 3000, CyclesEverOpened = 1 });
        Strays(600);
        control.Commit(new LedgerSaved { Offset = 3001, CyclesEverOpened = 2 });
        control.Commit(new CycleDropped(3));

        var records = new ControlTopic(reader).ReadOn();
        Assert.True(records is [LedgerSaved { CyclesEverOpened: 1 }, CycleDropped]);
        Assert.InRange(reader.StrayMessages, 600, 3000);

        void Strays(int count)
        {
            for (int i = 0; i < count; i++)
            {
                other.Produce(new TopicPartition($"{name}.control", 0), new() { Value = [1] });
            }

            other.Flush();
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Stray_messages_on_control_are_counted_and_passed_over_but_a_damaged_one_of_ours_is_refused(bool ofFormat1)
    {
        using var transport = Open();
        using var other = new ProducerBuilder<byte[], byte[]>(new ProducerConfig { BootstrapServers = cluster.Address }).Build();
        var control = new ControlTopic(transport);
        Message<byte[], byte[]>[] strays =
            [new() { Value = "{\"cycle\": 1}"u8.ToArray() }, new() { Key = [0xFF] }, new() { Value = [] }, new()
            {
                Value = [2, 0, 0, 2, 0, 0],
            }];
        Array.ForEach(strays, Send);
        control.Commit(new CycleDropped(3));
        Assert.Equal(new CycleDropped(3), Assert.Single(control.ReadOn()));
        Assert.Equal(strays.Length, transport.StrayMessages);

        if (ofFormat1)
        {
            Send(new() { Value = [2, 14, 0, 2, 26, .. "cycle-dropped"u8, 100] });
        }
        else
        {
            transport.Commit([[4]]);
        }

        Assert.Contains("offset 5 is damaged", Assert.Throws<EngineException>(control.ReadOn).Message);

        void Send(Message<byte[], byte[]> message)
        {
            other.Produce(new TopicPartition($"{name}.control", 0), message);
            other.Flush();
        }
    }

    [Fact]
    public async Task A_broker_that_lists_no_topics_for_a_while_is_waited_for()
    {
        using var running = Open();
        var before = running.Store(Topic.Sources, 10, seed: 1);
        running.Commit([[1]]);
        string[] topics = [$"{name}.control", $"{name}.sources"];
        Array.ForEach(topics, topic => cluster.SetError(topic, (int)ErrorCode.UnknownTopicOrPart));
        Action[] calls = [() => Open().Dispose(), () => running.AssertHolds(before), () => Assert.Single(running.ReadControl())];
        var waiting = Task.WhenAll(calls.Select(call => Task.Factory.StartNew(call, TaskCreationOptions.LongRunning)));
        await Task.Delay(500);
        Assert.False(waiting.IsCompleted);

        Array.ForEach(topics, topic => cluster.SetError(topic, 0));
        await waiting;
    }

    [Fact]
    public async Task The_end_of_a_partition_is_not_taken_for_a_lost_record()
    {
        using KafkaTransport writer = Open(), reader = Open();
        var first = writer.Store(Topic.Sources, 10, seed: 1).Address;
        var coming = new Stored(Task.FromResult(first with { Offset = 1, Serial = first.Serial + 1 }), 10, Seed: 1);
        var reading = Task.Factory.StartNew(() => reader.AssertHolds(coming), TaskCreationOptions.LongRunning);
        await Task.Delay(300);
        writer.Store(Topic.Sources, 10, seed: 1);
        await reading;
    }

    [Fact]
    public void Progress_reaches_the_consumer_group_and_never_moves_back()
    {
        using var tool = Consumer();
        RecordAddress[] records;
        using (var worker = Open(Brisk))
        {
            worker.AssignedPartitions();
            records = [.. Enumerable.Range(0, 3).Select(_ => worker.Store(Topic.Detections, 10, seed: 1).Address)];
            worker.ReportProgress(records);
            Eventually(() => Committed() == 3);
            worker.ReportProgress(records[..1]);
        }

        Assert.Equal(3, Committed());

        long Committed() => tool.Committed([new($"{name}.detections", records[0].Partition)], TimeSpan.FromSeconds(30))[0].Offset;
    }

    [Fact]
    public void Dead_repeated_and_abandoned_records_each_get_one_tombstone_under_their_own_key()
    {
        RecordAddress live;
        using (var transport = Open())
        {
            RecordAddress Store() => transport.Store(Topic.Detections, 10, seed: 77).Address;
            (live, var dead) = (Store(), Store());
            transport.Commit([[1]]);
            transport.Compact([live], [dead, Store()]);
            Store();
            transport.Abandon();
            Store();
        }

        using var tool = Consumer();
        tool.Assign(new TopicPartitionOffset($"{name}.detections", live.Partition, 0));
        var messages =
            Enumerable.Range(0, 99).Select(_ => tool.Consume(30_000).Message).TakeWhile(one => one is not null).ToList();
        string[] written = [.. messages.Where(one => one.Value is not null).Select(one => one.Key).Distinct()];
        Assert.Equal(5, written.Count(key => key.StartsWith("window-77/", StringComparison.Ordinal)));
        Assert.Equal(written[1..], messages.Where(one => one.Value is null).Select(one => one.Key));
    }

    [Fact]
    public void Expired_records_are_refused_with_the_cause()
    {
        // The mock cluster keeps the last 5 MiB of a partition.
        using var transport = Open();
        var records = Enumerable.Range(0, 8).Select(_ => transport.Store(Topic.Detections, 900_000, seed: 1)).ToArray();
        transport.Commit([.. Enumerable.Repeat(Stored.Bytes(900_000, 1), 8)]);
        transport.AssertHolds(records[^1]);
        Assert.Matches(
            "detections, partition ., offset 0 has expired", Assert.Throws<RecordGoneException>(
                () => transport.AssertHolds(records[0])).Message);
        using var late = Open();
        Assert.Contains(
            "control, partition 0, offset 0 has expired", Assert.Throws<RecordGoneException>(late.ReadControl).Message);
    }

    [Fact]
    public void Another_record_at_the_same_offset_is_not_taken_for_ours()
    {
        using var transport = Open();
        var address = transport.Store(Topic.Sources, 10, seed: 1).Address;
        Assert.Throws<RecordGoneException>(() => transport.Read(address with { Serial = 1 }, new PooledList<byte>()));
        Assert.Throws<RecordGoneException>(() => transport.Read(address with { Serial = 1, Offset = 5 }, new PooledList<byte>()));
    }

    [Fact]
    public async Task In_an_outage_every_call_fails_as_transient_and_afterwards_the_same_transport_works()
    {
        using var transport = Open(Impatient);
        var before = transport.Store(Topic.Sources, 1000, seed: 1);
        Eventually(() => Record.Exception(() => transport.Commit([[1]])) is null);
        cluster.Stop();
        Action[] calls =
        [
            () => Open(Impatient), () => transport.ReadControl(), () => transport.AssertHolds(before),
            () => transport.Commit([[2]]),
            () => transport.AssertHolds(transport.Store(Topic.Sources, 1000, seed: 2)),
        ];
        var errors = await Task.WhenAll(calls.Select(call =>
            Task.Factory.StartNew(() => Assert.Throws<BrokerUnavailableException>(call), TaskCreationOptions.LongRunning)));
        Assert.All(errors, error => Assert.Contains(cluster.Address, error.Message));

        cluster.Start();
        Eventually(() => Record.Exception(() => transport.Commit([[3]])) is null);
        Eventually(() => Record.Exception(() => transport.AssertHolds(before)) is null);
        var records = new List<byte>();
        Eventually(
            () => Record.Exception(() => records.AddRange(transport.ReadControl().Select(record => record.Value[0]))) is null);
        Assert.Equal([1, 3], records.Distinct());
    }

    [Fact]
    public void In_an_outage_patience_is_spent_once_and_later_calls_fail_for_the_first_cause()
    {
        using var transport = Open(Impatient);
        var before = transport.Store(Topic.Sources, 10, seed: 1);
        transport.Commit([[1]]);
        cluster.Stop();
        string cause = Assert.Throws<BrokerUnavailableException>(() => transport.Commit([[2]])).Message;
        Action[] later =
            [() => transport.ReadControl(), () => transport.AssertHolds(before), () => transport.Store(Topic.Sources, 1, 1)];
        Assert.All(later, call => Assert.Equal(cause, Assert.Throws<BrokerUnavailableException>(call).Message));
    }

    [Fact]
    public void In_an_outage_a_writer_that_never_looks_at_its_appends_is_stopped()
    {
        using var transport = Open($"{Impatient}\nqueue.buffering.max.kbytes=100");
        cluster.Stop();
        var appends = Enumerable.Range(0, 9).Select(seed => transport.Store(Topic.Sources, 40_000, seed));
        Assert.Throws<BrokerUnavailableException>(appends.ToList);
    }

    [Theory]
    [InlineData("sasl.password=hunter2\nsecurity.protocol=hunter2", "security.protocol")]
    [InlineData("sasl.pasword=hunter2", "sasl.pasword")]
    [InlineData("# credentials\nsasl.password hunter2", "line 2")]
    public void A_bad_client_setting_is_named_and_its_secret_is_not(string properties, string expected)
    {
        var error = Assert.Throws<InputException>(() => Open(properties));
        Assert.Contains(expected, error.Message);
        Assert.DoesNotContain("hunter2", error.ToString());
    }

    private static void Eventually(Func<bool> condition) => Assert.True(SpinWait.SpinUntil(condition, TimeSpan.FromMinutes(1)));

    private KafkaTransport Open(string properties = "") => KafkaTransport.Open(
        new KafkaOptions(cluster.Address, name, 4, scratch.Write($"{Guid.NewGuid()}.properties", properties), ""), create: false);

    private IConsumer<string, byte[]> Consumer() => new ConsumerBuilder<string, byte[]>(
        new ConsumerConfig { BootstrapServers = cluster.Address, GroupId = name, EnablePartitionEof = true }).Build();
}
