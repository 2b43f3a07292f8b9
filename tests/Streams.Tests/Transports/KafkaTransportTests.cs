using Confluent.Kafka;

namespace Gaia.Xm.Streams.Tests;

public sealed class KafkaTransportTests : IDisposable
{
    private const string Impatient = "message.timeout.ms=1500";

    private readonly Scratch scratch = new();
    private readonly MockCluster cluster = new();
    private readonly string name = $"test-{Guid.NewGuid():N}";

    public KafkaTransportTests() => cluster.CreateTopics(name, partitions: 4);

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
        var options = new KafkaOptions(cluster.Address, "other", 4, null, scratch.Root);
        for (int attempt = 0; attempt < 2; attempt++)
        {
            Assert.Contains(
                "other.control", Assert.Throws<EngineException>(() => KafkaTransport.Open(options, create: false)).Message);
        }

        KafkaTransport.Open(options, create: true).Dispose();
        using var transport = KafkaTransport.Open(options, create: false);
        Assert.Equal(4, transport.Partitions);
    }

    [Fact]
    public void A_reader_does_without_the_topics_that_format_1_lacks_and_a_writer_adds_them()
    {
        cluster.CreateTopics("old", partitions: 4, format: 1);
        var options = new KafkaOptions(cluster.Address, "old", 4, null, scratch.Root);
        using var tool = new AdminClientBuilder(new AdminClientConfig { BootstrapServers = cluster.Address }).Build();
        int Count() => tool.GetMetadata(TimeSpan.FromSeconds(30)).Topics.Count(topic => topic.Topic.Split('.')[0] == "old");

        using var reader = KafkaTransport.Open(options, create: false, writer: false);
        Assert.Equal(7, Count());

        using var writer = KafkaTransport.Open(options, create: false);
        Assert.Equal(11, Count());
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

    [Fact]
    public void Two_workers_share_the_partitions_and_one_takes_over_when_the_other_leaves()
    {
        const string Brisk = "session.timeout.ms=2000\nheartbeat.interval.ms=100";
        using var stayer = Open(Brisk);
        using (var leaver = Open(Brisk))
        {
            Eventually(() => stayer.AssignedPartitions().Count == 2 & leaver.AssignedPartitions().Count == 2
                && !stayer.AssignedPartitions().Intersect(leaver.AssignedPartitions()).Any());
        }

        Eventually(() => stayer.AssignedPartitions().Count == 4);
    }

    [Fact]
    public void Progress_reaches_the_consumer_group_and_never_moves_back()
    {
        using var tool = Consumer();
        RecordAddress[] records;
        using (var worker = Open())
        {
            Eventually(() => worker.AssignedPartitions().Count > 0);
            records = [.. Enumerable.Range(0, 3).Select(_ => worker.Store(Topic.Detections, 10, seed: 1).Address)];
            worker.ReportProgress(records);
            Eventually(() => Committed() == 3);
            worker.ReportProgress(records[..1]);
        }

        Assert.Equal(3, Committed());

        long Committed() => tool.Committed([new($"{name}.detections", records[0].Partition)], TimeSpan.FromSeconds(30))[0].Offset;
    }

    [Fact]
    public void A_dead_record_gets_one_tombstone_under_its_own_key()
    {
        using var transport = Open();
        var dead = transport.Store(Topic.Solutions, 10, seed: 77).Address;
        var live = transport.Store(Topic.Solutions, 10, seed: 77).Address;
        transport.Compact([live], [dead]);
        transport.Compact([live], [dead]);

        using var tool = Consumer();
        tool.Assign(new TopicPartitionOffset($"{name}.solutions", dead.Partition, 0));
        var messages = Enumerable.Range(0, 4).Select(_ => tool.Consume(30_000).Message).ToArray();
        Assert.StartsWith("cell-77/", messages[0].Key);
        Assert.NotEqual(messages[0].Key, messages[1].Key);
        Assert.Equal((messages[0].Key, null), (messages[2].Key, messages[2].Value));
        Assert.Null(messages[3]);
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
        Assert.Contains(
            "control, partition 0, offset 0 has expired", Assert.Throws<RecordGoneException>(transport.ReadControl).Message);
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
            () => Open(Impatient), () => transport.ReadControl(), () => transport.AssertHolds(before), () => transport.Commit([[2]]),
            () => transport.AssertHolds(transport.Store(Topic.Sources, 1000, seed: 2)),
        ];
        var errors = await Task.WhenAll(calls.Select(call =>
            Task.Factory.StartNew(() => Assert.Throws<BrokerUnavailableException>(call), TaskCreationOptions.LongRunning)));
        Assert.All(errors, error => Assert.Contains(cluster.Address, error.Message));

        cluster.Start();
        Eventually(() => Record.Exception(() => transport.Commit([[3]])) is null);
        Eventually(() => Record.Exception(() => transport.AssertHolds(before)) is null);
        var records = new List<byte>();
        Eventually(() => Record.Exception(() => records.AddRange(transport.ReadControl().Select(record => record.Value[0]))) is null);
        Assert.Equal([1, 3], records.Distinct());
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
