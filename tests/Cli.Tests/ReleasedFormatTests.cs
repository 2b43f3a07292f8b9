using Confluent.Kafka;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Cli.Tests;

/// <summary>
/// A workspace of each released format is kept as that release wrote it. In format 1, source 5 at (10, 20) has transits 1 and 2,
/// source 6 on a corner of cells has transit 3, and transit 4 is invalid.
/// </summary>
public class ReleasedFormatTests
{
    [Fact]
    public void A_workspace_of_format_1_opens_whole_and_takes_another_segment()
    {
        using var scratch = new Scratch();
        string work = scratch["work"];
        System.IO.Compression.ZipFile.ExtractToDirectory(Repository.PathOf("tests/Cli.Tests/Fixtures/format-1.zip"), work);

        Xm.Do("ingest", work, scratch.Write("more.csv", "transit_id,time,ra,dec,mag\n7,700,10,20,18\n"));
        Xm.Do("work", work, "--until-idle");
        Xm.Do("export", work, "--out", scratch["out"]);

        var result = SmallRun.In(scratch["out"]);
        Assert.Equal(
            ["1 5", "2 5", "3 6", "7 5"], result.Matches.Select(row => $"{row["transit_id"]} {row["source_id"]}").Order());
        Assert.Equal(["4", "invalid"], Assert.Single(result.Rejected).Values);
    }

    [Fact]
    public void A_workspace_of_format_1_exports_the_tables_that_its_release_wrote()
    {
        using var scratch = new Scratch();
        System.IO.Compression.ZipFile.ExtractToDirectory(
            Repository.PathOf("tests/Cli.Tests/Fixtures/format-1.zip"), scratch["work"]);

        Xm.Do("work", scratch["work"], "--until-idle");
        Xm.Do("export", scratch["work"], "--out", scratch["out"]);

        Assert.Equal(File.ReadAllText(Repository.PathOf("tests/Cli.Tests/Fixtures/format-1.txt")),
            string.Concat(Xm.Files(scratch["out"])[..4]));
    }

    /// <summary>The second case is what a kill leaves while the topics of format 2 are being added.</summary>
    [Theory]
    [InlineData("control")]
    [InlineData("history")]
    public void On_Kafka_it_exports_those_tables_and_takes_another_segment(string lastTopicMade)
    {
        using var scratch = new Scratch();
        using var cluster = new MockCluster();
        string work = scratch["work"];
        System.IO.Compression.ZipFile.ExtractToDirectory(
            Repository.PathOf("tests/Cli.Tests/Fixtures/format-1.zip"), scratch["old"]);
        cluster.CreateTopics("old", format: 1);
        CopyAsFormat1(scratch["old/log"], new(cluster.Address, "old", 4, null, ""), lastTopicMade);
        Directory.CreateDirectory(work);
        scratch.Write("work/workspace.json", $$$"""
            {"format": 1, "kafka": {"brokers": "{{{cluster.Address}}}", "name": "old", "partitions": 4, "properties_file": null}}
            """);

        Xm.Do("export", work, "--out", scratch["out"]);
        Assert.Equal(File.ReadAllText(Repository.PathOf("tests/Cli.Tests/Fixtures/format-1.txt")),
            string.Concat(Xm.Files(scratch["out"])[..4]));

        Xm.Do("ingest", work, scratch.Write("more.csv", "transit_id,time,ra,dec,mag\n7,700,10,20,18\n"));
        Xm.Do("work", work, "--until-idle");
        Xm.Do("export", work, "--out", scratch["out"]);
        Assert.Equal(
            ["1 5", "2 5", "3 6", "7 5"],
            Xm.Rows(scratch["out/matches.csv"]).Select(row => $"{row["transit_id"]} {row["source_id"]}").Order());
    }

    /// <summary>That release's control messages had no header.</summary>
    private static void CopyAsFormat1(string log, KafkaOptions options, string lastTopicMade)
    {
        using var from = EmbeddedTransport.Open(log, writer: false);
        using var to = KafkaTransport.Open(options, create: false, writer: false);
        using var producer = new ProducerBuilder<Null, byte[]>(new ProducerConfig { BootstrapServers = options.Brokers }).Build();
        using PooledList<byte> value = new(), bytes = new();
        foreach (var (token, record) in new ControlTopic(from).ReadOn().Index())
        {
            bytes.Clear();
            record.Walk(new AvroWriter(bytes) { Version = 1, Move = Copy });
            value.Clear();
            new ControlMessage(token, 0, 1, record.Kind, bytes.Span.ToArray()).Walk(new AvroWriter(value) { Version = 1 });
            producer.Produce(new TopicPartition(options.ControlTopic, 0), new() { Value = value.Span.ToArray() });
        }

        producer.Flush();
        to.Commit([]);
        using var admin = new DependentAdminClientBuilder(producer.Handle).Build();
        Assert.NotEmpty(admin.GetMetadata($"old.{lastTopicMade}", TimeSpan.FromMinutes(1)).Topics[0].Partitions);

        RecordAddress Copy(RecordAddress address)
        {
            from.Read(address, value);
            return to.Append(address.Topic, address.Key, value.Span).GetAwaiter().GetResult();
        }
    }
}
