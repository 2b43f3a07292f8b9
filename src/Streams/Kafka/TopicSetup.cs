using System.Diagnostics;
using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>Finds a workspace's topics, creates those that are missing, and refuses any that would lose records.</summary>
/// <param name="connect">Makes a client; if given true, one whose questions about a topic may make the broker create it.</param>
internal sealed class TopicSetup(KafkaClients clients, Func<bool, IAdminClient> connect) : IDisposable
{
    private readonly IAdminClient admin = connect(false);
    private readonly KafkaOptions options = clients.Options;

    /// <summary>Set once the cluster has shown that it takes no administrative requests.</summary>
    private Error? lockedDown;

    public List<string> Warnings { get; } = [];

    /// <summary>Those whose records we need.</summary>
    private IEnumerable<string> Kept => Topics.All.Select(options.NameOf).Append(options.ControlTopic);

    private IEnumerable<string> Names => Kept.Append(options.ChangesTopic).Append(options.WorkersTopic);

    private IEnumerable<string> NamesInFormat1 =>
        Topics.All.Where(Topics.IsInFormat1).Select(options.NameOf).Append(options.ControlTopic);

    /// <summary>Gives the number of partitions of each data topic. Whatever can refuse comes before any topic is made.</summary>
    /// <param name="beforeCreating">Called if the workspace is new.</param>
    public int[] Prepare(bool create, bool writer, Action? beforeCreating = null)
    {
        var cluster = List(expected: create ? [] : NamesInFormat1);
        var partitions = PartitionsOf(cluster.Topics);
        string[] missing = [.. Names.Except(partitions.Keys)];
        if (create || (writer && missing.Length > 0))
        {
            Check(Kept.Except(missing));
            if (missing.Contains(options.ControlTopic))
            {
                beforeCreating?.Invoke();
            }

            if (missing.Length > 0)
            {
                Create(missing, cluster.Brokers.Count);
                partitions = AwaitTopics();
                Check(lockedDown is null ? [] : Kept.Intersect(missing));
            }
        }

        return [.. Topics.All.Select(topic => partitions.GetValueOrDefault(options.NameOf(topic)))];
    }

    public void Dispose() => admin.Dispose();

    private static Dictionary<string, int> PartitionsOf(IEnumerable<TopicMetadata> topics) =>
        topics.Where(topic => topic.Partitions.Count > 0).ToDictionary(topic => topic.Topic, topic => topic.Partitions.Count);

    /// <summary>A broker lists no topics for some seconds after it has started.</summary>
    private Metadata List(IEnumerable<string> expected)
    {
        for (var clock = Stopwatch.StartNew(); ; Thread.Sleep(100))
        {
            var cluster = clients.Ask("list the topics", admin.GetMetadata);
            string[] lost = [.. expected.Except(PartitionsOf(cluster.Topics).Keys)];
            if (lost.Length == 0)
            {
                return cluster;
            }

            if (clock.Elapsed > clients.Patience * 0.6)
            {
                throw new EngineException(
                    $"The Kafka broker at {options.Brokers} has had no topic {string.Join(", ", lost)} for "
                    + $"{clock.Elapsed.TotalSeconds:F0} s, "
                    + "or does not let this user see it. If it is still starting, try again. "
                    + "If the workspace's topics were deleted, restore a dump, or make a new workspace with gaia-xm init.");
            }
        }
    }

    /// <summary>Notes a request that was never sent: the cluster names no controller, or does not offer the request.</summary>
    private bool IsLockedDown(Error error)
    {
        bool unsent = error.Code is ErrorCode.Local_UnsupportedFeature
            || error.Reason.Contains("waiting for controller", StringComparison.Ordinal);
        lockedDown ??= unsent ? error : null;
        return unsent;
    }

    private void Create(string[] names, int brokers)
    {
        var topics =
            Array.ConvertAll(names, name => TopicRules.Specify(options, name, clients.ReplicationFactor ?? Math.Min(brokers, 3)));

        // A trial first, so that a refusal of one topic leaves none of the others behind.
        foreach (bool trial in (bool[])[true, false])
        {
            try
            {
                if (lockedDown is null)
                {
                    admin.CreateTopicsAsync(topics, new()
                    {
                        ValidateOnly = trial,
                        RequestTimeout = clients.Patience / (trial ? 10 : 1),
                    })
                        .GetAwaiter().GetResult();
                }
            }
            catch (CreateTopicsException failure)
            {
                // Another worker's init may have been first.
                if (failure.Results.Find(
                    one => one.Error.Code is not (ErrorCode.NoError or ErrorCode.TopicAlreadyExists)) is { } refused)
                {
                    throw new EngineException(
                        $"{clients.Explain($"create the topic {refused.Topic}", refused.Error).Message} "
                        + "An administrator can create the topics as docs/kafka.md lists them.");
                }
            }
            catch (KafkaException failure)
            {
                if (!trial || !(IsLockedDown(failure.Error) || failure.Error.Code == ErrorCode.Local_TimedOut))
                {
                    throw clients.Explain("create the topics", failure.Error);
                }
            }
        }
    }

    /// <summary>A locked-down cluster may still create a topic, with its own settings, when it is asked about it.</summary>
    private Dictionary<string, int> AwaitTopics()
    {
        using var asker = connect(lockedDown is not null);
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < clients.Patience; Thread.Sleep(100))
        {
            var partitions = PartitionsOf(
                Names.SelectMany(name => clients.Ask($"find {name}", limit => asker.GetMetadata(name, limit)).Topics));
            if (Names.All(partitions.ContainsKey))
            {
                return partitions;
            }
        }

        throw new BrokerUnavailableException(
            $"The topics {options.Name}.* did not appear on the Kafka broker at {options.Brokers}. "
            + "An administrator can create them as docs/kafka.md lists them.");
    }

    private void Check(IEnumerable<string> names)
    {
        var wasteful = new List<string>();
        foreach (var topic in names.Any() ? Describe(names) : [])
        {
            string name = topic.ConfigResource.Name;
            string? Setting(string key) => topic.Entries.GetValueOrDefault(key)?.Value;
            if (TopicRules.Fault(options, name, Setting) is { } fault)
            {
                throw new EngineException(
                    $"The topic {name} would lose records: it has {fault}. Change that with kafka-configs.sh.");
            }

            wasteful.AddRange(name == options.ControlTopic || TopicRules.FreesSpace(Setting) ? [] : [name]);
        }

        if (wasteful.Count > 0)
        {
            Warnings.Add($"The broker will not give back the space of deleted records in {string.Join(", ", wasteful)}: "
                + "set cleanup.policy=compact and the compaction lags that docs/kafka.md gives.");
        }
    }

    private List<DescribeConfigsResult> Describe(IEnumerable<string> names)
    {
        var (refusal, described) = (lockedDown, new List<DescribeConfigsResult>());
        try
        {
            if (lockedDown is null)
            {
                return admin.DescribeConfigsAsync(
                    [.. names.Select(name => new ConfigResource { Type = ResourceType.Topic, Name = name })],
                    new() { RequestTimeout = clients.Patience / 10 }).GetAwaiter().GetResult();
            }
        }
        catch (DescribeConfigsException failure)
        {
            refusal = failure.Results.First(one => one.Error.IsError).Error;
            described.AddRange(failure.Results.Where(one => !one.Error.IsError)
                .Select(one => new DescribeConfigsResult { ConfigResource = one.ConfigResource, Entries = one.Entries }));
        }
        catch (KafkaException failure)
        {
            IsLockedDown(refusal = failure.Error);
        }

        Warnings.Add($"The retention of the topics {options.Name}.* is not checked, as the broker does not show their settings "
            + $"({refusal!.Reason.TrimEnd('.')}). See that retention.ms and retention.bytes are -1, or records will expire.");
        return described;
    }
}
