using Confluent.Kafka.Admin;

namespace Gaia.Xm.Streams;

/// <summary>The settings with which topics are made, and those that an existing one must not have.</summary>
internal static class TopicRules
{
    private const string Hour = "3600000", SixHours = "21600000", Day = "86400000", Week = "604800000";

    public static TopicSpecification Specify(KafkaOptions options, string name, int replicas)
    {
        bool isLog = name == options.ControlTopic || name == options.WorkersTopic,
            isCompacted = !isLog && name != options.ChangesTopic;
        var settings = new Dictionary<string, string>
        {
            ["cleanup.policy"] = isCompacted ? "compact" : "delete",
            ["retention.ms"] = name == options.WorkersTopic ? Hour : "-1",
            ["retention.bytes"] = "-1",
            ["min.insync.replicas"] = replicas >= 3 ? "2" : "1",
            ["segment.ms"] = Week,
        };
        if (isCompacted)
        {
            // Tombstones are too small ever to make a log dirty enough for the cleaner, so it is told to come anyway; but not
            // before an export of the records that they end has had time to finish.
            (settings["min.compaction.lag.ms"], settings["max.compaction.lag.ms"]) = (SixHours, Day);
        }

        return new()
        {
            Name = name,
            NumPartitions = isLog ? 1 : options.Partitions,
            ReplicationFactor = (short)replicas,
            Configs = settings,
        };
    }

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

    /// <summary>Whether the broker would ever give back the space of a deleted record.</summary>
    public static bool FreesSpace(Func<string, string?> setting) =>
        setting("cleanup.policy")?.Contains("compact", StringComparison.Ordinal) == true
        && long.TryParse(setting("max.compaction.lag.ms"), out long lag) && lag < long.MaxValue;
}
