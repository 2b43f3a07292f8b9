using System.Diagnostics;
using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>Finds a workspace's topics, creates those that are missing, and refuses any that would lose records.</summary>
internal sealed class TopicSetup(KafkaClients clients) : IDisposable
{
    private readonly IAdminClient admin = clients.Admin();
    private readonly KafkaOptions options = clients.Options;

    private IEnumerable<string> Names => [.. Topics.All.Select(options.NameOf), options.ControlTopic, options.ChangesTopic];

    private IEnumerable<string> NamesInFormat1 =>
        Topics.All.Where(Topics.IsInFormat1).Select(options.NameOf).Append(options.ControlTopic);

    /// <summary>Gives the number of partitions of each data topic.</summary>
    public int[] Prepare(bool create, bool writer)
    {
        var cluster = clients.Ask("list the topics", admin.GetMetadata);
        var partitions = PartitionsOf(cluster.Topics);
        string[] missing = [.. Names.Except(partitions.Keys)];
        string[] lost = [.. missing.Intersect(NamesInFormat1)];
        if (create || (writer && lost.Length == 0 && missing.Length > 0))
        {
            bool administered = !IsMock(cluster);
            if (administered && missing.Length > 0)
            {
                Create(missing, cluster.Brokers.Count);
            }

            partitions = missing.Length > 0 ? AwaitTopics(brokerCreatesTopics: !administered) : partitions;
            if (administered)
            {
                CheckRetention();
            }
        }
        else if (lost.Length > 0)
        {
            throw new EngineException(
                $"The Kafka broker at {options.Brokers} has no topic {string.Join(", ", lost)}, or does not let this user see it. "
                + "If the workspace's topics were deleted, make a new workspace with gaia-xm init.");
        }

        return [.. Topics.All.Select(topic => partitions.GetValueOrDefault(options.NameOf(topic)))];
    }

    public void Dispose() => admin.Dispose();

    public static TopicSpecification Specify(KafkaOptions options, string name, int replicas) => new()
    {
        Name = name,
        NumPartitions = name == options.ControlTopic ? 1 : options.Partitions,
        ReplicationFactor = (short)replicas,
        Configs = new()
        {
            ["cleanup.policy"] = IsKeptWhole(options, name) ? "delete" : "compact",
            ["retention.ms"] = "-1",
            ["retention.bytes"] = "-1",
            ["min.insync.replicas"] = replicas >= 3 ? "2" : "1",

            // The open segment is never compacted, so it is closed daily.
            ["segment.ms"] = IsKeptWhole(options, name) ? "604800000" : "86400000",
        },
    };

    /// <summary>The setting, if there is one, by which the broker would drop or refuse records that are needed.</summary>
    public static string? Fault(KafkaOptions options, string name, Func<string, string?> setting)
    {
        string policy = setting("cleanup.policy") ?? "delete";
        string? limit = Array.Find(["retention.ms", "retention.bytes"], key => setting(key) is not (null or "-1"));
        if (name == options.ControlTopic && policy.Contains("compact", StringComparison.Ordinal))
        {
            return $"cleanup.policy={policy}, and needs delete";
        }

        if (limit is not null && policy.Contains("delete", StringComparison.Ordinal))
        {
            return $"{limit}={setting(limit)}, and needs -1";
        }

        return int.TryParse(setting("max.message.bytes"), out int bytes) && bytes < 1_000_000
            ? $"max.message.bytes={bytes}, and needs 1000000"
            : null;
    }

    private static bool IsKeptWhole(KafkaOptions options, string name) =>
        name == options.ControlTopic || name == options.ChangesTopic || name == options.NameOf(Topic.Detections);

    private static Dictionary<string, int> PartitionsOf(IEnumerable<TopicMetadata> topics) =>
        topics.Where(topic => topic.Partitions.Count > 0).ToDictionary(topic => topic.Topic, topic => topic.Partitions.Count);

    /// <summary>
    /// librdkafka's mock cluster has no controller, so it never answers an administrative request, and makes a topic when
    /// asked about it. It listens only on this host: a real cluster that is slow to answer is not taken for it.
    /// </summary>
    private bool IsMock(Metadata cluster)
    {
        if (cluster.Brokers.Exists(broker => broker.Host != "127.0.0.1"))
        {
            return false;
        }

        try
        {
            admin.DescribeClusterAsync(new() { RequestTimeout = clients.Patience / 10 }).GetAwaiter().GetResult();
            return false;
        }
        catch (KafkaException failure)
        {
            return failure.Error.Reason.Contains("waiting for controller", StringComparison.Ordinal);
        }
    }

    private void Create(string[] names, int brokers)
    {
        try
        {
            admin.CreateTopicsAsync(
                names.Select(name => Specify(options, name, clients.ReplicationFactor ?? Math.Min(brokers, 3))),
                new CreateTopicsOptions { RequestTimeout = clients.Patience }).GetAwaiter().GetResult();
        }
        catch (CreateTopicsException failure)
        {
            // Another worker's init may have been first.
            var refused = failure.Results.Find(one => one.Error.Code is not (ErrorCode.NoError or ErrorCode.TopicAlreadyExists));
            if (refused is not null)
            {
                throw new EngineException(
                    $"{clients.Explain($"create the topic {refused.Topic}", refused.Error).Message} "
                    + "An administrator can create the topics as docs/operations.md lists them.");
            }
        }
        catch (KafkaException failure)
        {
            throw clients.Explain("create the topics", failure.Error);
        }
    }

    private Dictionary<string, int> AwaitTopics(bool brokerCreatesTopics)
    {
        using var asker = clients.Admin(brokerCreatesTopics);
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < clients.Patience; Thread.Sleep(100))
        {
            var partitions = PartitionsOf(
                Names.SelectMany(name => clients.Ask($"find {name}", limit => asker.GetMetadata(name, limit)).Topics));
            if (Names.All(partitions.ContainsKey))
            {
                return partitions;
            }
        }

        throw new BrokerUnavailableException($"The topics {options.Name}.* did not appear on the Kafka broker at {options.Brokers}.");
    }

    private void CheckRetention()
    {
        List<DescribeConfigsResult> topics;
        try
        {
            topics = admin.DescribeConfigsAsync(
                Names.Except([options.ChangesTopic]).Select(name => new ConfigResource { Type = ResourceType.Topic, Name = name }),
                new DescribeConfigsOptions { RequestTimeout = clients.Patience / 4 }).GetAwaiter().GetResult();
        }
        catch (KafkaException)
        {
            // A locked-down cluster need not tell us. A record that expires is still noticed when it is read.
            return;
        }

        foreach (var topic in topics)
        {
            if (Fault(options, topic.ConfigResource.Name, key => topic.Entries.GetValueOrDefault(key)?.Value) is { } fault)
            {
                throw new EngineException(
                    $"The topic {topic.ConfigResource.Name} would lose records: it has {fault}. Change that with kafka-configs.sh.");
            }
        }
    }
}
