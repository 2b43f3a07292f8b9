namespace Gaia.Xm.Streams.Tests;

public class KafkaSettingsTests
{
    private static readonly KafkaOptions Options = new("127.0.0.1:9092", "sky", 12, null, "");

    [Fact]
    public void A_Java_clients_file_is_understood_and_the_environment_overrides_it()
    {
        using var scratch = new Scratch();
        string file = scratch.Write("client.properties", """
            ! written for Java
            security.protocol = SASL_SSL
            sasl.mechanism: PLAIN
            sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required \
                username="worker" password='a=b "c';
            """);
        var settings = new ClientSettings(null, new Dictionary<string, string>
        {
            ["GAIA_XM_KAFKA_PROPERTIES"] = file,
            ["GAIA_XM_KAFKA_SASL_MECHANISM"] = "SCRAM-SHA-512",
            ["HOME"] = "/home",
        });
        Assert.Equal(
            ["sasl.mechanism=SCRAM-SHA-512", "sasl.password=a=b \"c", "sasl.username=worker", "security.protocol=SASL_SSL"],
            settings.Values.Select(pair => $"{pair.Key}={pair.Value}").Order());
        Assert.Equal("PLAIN refused [secret]", settings.Redact("PLAIN refused a=b \"c"));
    }

    [Theory]
    [InlineData("sky.control", 1, "delete")]
    [InlineData("sky.changes", 12, "delete")]
    [InlineData("sky.detections", 12, "compact")]
    [InlineData("sky.solutions", 12, "compact")]
    public void Topics_are_created_to_keep_their_records(string name, int partitions, string policy)
    {
        var topic = TopicRules.Specify(Options, name, replicas: 3);
        Assert.Equal(
            (partitions, policy, "-1"), (topic.NumPartitions, topic.Configs["cleanup.policy"], topic.Configs["retention.ms"]));
        Assert.Null(TopicRules.Fault(Options, name, topic.Configs.GetValueOrDefault));
        Assert.Equal(policy == "compact" ? "86400000" : null, topic.Configs.GetValueOrDefault("max.compaction.lag.ms"));
    }

    [Theory]
    [InlineData("sky.detections", "retention.ms", "604800000")]
    [InlineData("sky.solutions", "retention.bytes", "1000000000")]
    [InlineData("sky.control", "cleanup.policy", "compact")]
    [InlineData("sky.sources", "max.message.bytes", "65536")]
    public void An_existing_topic_that_would_lose_records_has_its_setting_named(string name, string key, string value) =>
        Assert.StartsWith($"{key}={value},", TopicRules.Fault(Options, name, asked => asked == key ? value : null));
}
