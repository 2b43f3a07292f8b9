using System.Diagnostics;
using System.Globalization;
using Confluent.Kafka;
using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>Makes the clients of one workspace, and turns their failures into ours, with no secret in them.</summary>
public sealed class KafkaClients(KafkaOptions options, ClientSettings settings)
{
    /// <summary>Ours, not librdkafka's: the copies of each topic that is created.</summary>
    private const string ReplicationKey = "replication.factor";

    /// <summary>How long the broker may be silent. librdkafka knows it as the time allowed for delivering a message.</summary>
    private const string PatienceKey = "message.timeout.ms";

    private const string SessionKey = "session.timeout.ms", HeartbeatKey = "heartbeat.interval.ms",
        FetchWaitKey = "fetch.wait.max.ms";

    /// <summary>The user may change these.</summary>
    private static readonly Dictionary<string, string> Defaults = new()
    {
        ["client.id"] = "gaia-xm",
        [PatienceKey] = "20000",
        ["reconnect.backoff.max.ms"] = "1000",
        ["dotnet.cancellation.delay.max.ms"] = "25",
        ["socket.nagle.disable"] = "true",
        ["compression.type"] = "lz4",
        ["linger.ms"] = "0",
        ["queue.buffering.max.kbytes"] = "32768",

        // Records are read by address, a batch at a time: small batches and fetches, and no waiting for more.
        ["batch.size"] = "262144",
        ["max.partition.fetch.bytes"] = "524288",
        ["queued.max.messages.kbytes"] = "1024",
        ["fetch.queue.backoff.ms"] = "1",
        ["queued.min.messages"] = "1",

        // The least that brokers allow. A worker evicted by mistake costs nothing, while a dead one holds up its share.
        [SessionKey] = "6000",
        [HeartbeatKey] = "1000",
    };

    /// <summary>Any other value could lose records, or make a topic with the broker's retention.</summary>
    private static readonly Dictionary<string, string> Required = new()
    {
        ["acks"] = "all",
        ["enable.idempotence"] = "true",
        ["allow.auto.create.topics"] = "false",
        ["enable.auto.commit"] = "false",
        ["enable.auto.offset.store"] = "false",
        ["enable.partition.eof"] = "true",
        ["auto.offset.reset"] = "error",
        ["check.crcs"] = "true",

        // Java's, so that a topic which others key by source lines up with our changes.
        ["partitioner"] = "murmur2_random",
    };

    private volatile Error? lastError;

    public KafkaOptions Options => options;

    public TimeSpan Patience => TimeSpan.FromMilliseconds(Number(PatienceKey) ?? 0);

    /// <summary>How long a dead worker may hold up its share.</summary>
    public TimeSpan Session => TimeSpan.FromMilliseconds(Number(SessionKey) ?? 0);

    /// <summary>Under the group protocol of Kafka 4 the broker times and assigns, and a client may not.</summary>
    public bool BrokerAssigns =>
        "consumer".Equals(settings.Values.GetValueOrDefault("group.protocol"), StringComparison.OrdinalIgnoreCase);

    public int? ReplicationFactor => Number(ReplicationKey);

    public IProducer<string?, byte[]?> Producer() => Build(
        new ProducerBuilder<string?, byte[]?>(Config(KeyValuePair.Create("dotnet.producer.delivery.report.fields", "none")))
            .SetLogHandler(Log).SetErrorHandler(Note).Build);

    public IAdminClient Admin(bool brokerCreatesTopics = false) => Build(
        new AdminClientBuilder(Config(KeyValuePair.Create("allow.auto.create.topics", brokerCreatesTopics ? "true" : "false")))
            .SetLogHandler(Log).SetErrorHandler(Note).Build);

    public IConsumer<string?, byte[]?> Member(Action<ConsumerBuilder<string?, byte[]?>> prepare)
    {
        var builder = new ConsumerBuilder<string?, byte[]?>(Config(KeyValuePair.Create("group.id", options.Name)));
        prepare(builder);
        return Build(builder.SetLogHandler(Log).SetErrorHandler(Note).Build);
    }

    /// <summary>For a topic that is read from end to end, perhaps from afar: large fetches, and few when it is quiet.</summary>
    public IConsumer<Ignore, byte[]?> FeedConsumer()
    {
        Dictionary<string, string> own = new()
        {
            ["max.partition.fetch.bytes"] = "2097152",
            ["queued.max.messages.kbytes"] = "32768",
            ["queued.min.messages"] = "100000",
            ["fetch.wait.max.ms"] = "50",
            ["fetch.queue.backoff.ms"] = "10",
        };
        var config = Config([new("group.id", options.Name), .. own.Where(pair => !settings.Values.ContainsKey(pair.Key))])
            .Where(pair => !pair.Key.StartsWith(Schemas.KeyPrefix, StringComparison.Ordinal));
        return Build(new ConsumerBuilder<Ignore, byte[]?>(config).SetLogHandler(Log).SetErrorHandler(Note).Build);
    }

    /// <summary>We write no transactions, and must not be held up by one that a stray producer has left open.</summary>
    public IConsumer<string?, byte[]?> Reader(int fetchWaitMs) => Build(
        new ConsumerBuilder<string?, byte[]?>(Config(
            new("group.id", options.Name), new("isolation.level", "read_uncommitted"),
            new(FetchWaitKey, settings.Values.GetValueOrDefault(FetchWaitKey, $"{fetchWaitMs}"))))
            .SetLogHandler(Log).SetErrorHandler(Note).Build);

    /// <summary>Repeats a request, which is given its time limit, until the broker answers or our patience ends.</summary>
    public T Ask<T>(string action, Func<TimeSpan, T> request, CancellationToken cancellation = default)
    {
        for (var clock = Stopwatch.StartNew(); ; Thread.Sleep(100))
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                return request(Patience / 5);
            }
            catch (KafkaException failure)
            {
                var explained = Explain(action, failure.Error);
                if (explained is not BrokerUnavailableException || clock.Elapsed > Patience * 0.8)
                {
                    throw explained;
                }
            }
        }
    }

    /// <param name="action">Completes "Cannot ...".</param>
    public EngineException Explain(string action, Error error)
    {
        if (error.Code is ErrorCode.UnknownTopicOrPart or ErrorCode.UnknownTopicId or ErrorCode.Local_UnknownTopic
            or ErrorCode.Local_UnknownPartition)
        {
            // News of a topic takes a moment to reach every broker, and one that has just started knows of none.
            return new BrokerUnavailableException(
                $"Cannot {action} on the Kafka broker at {options.Brokers}: it does not list the topic. "
                + "Either it is still starting, or the topic was deleted.");
        }

        var cause = IsTransient(error) && lastError is { } noted ? noted : error;
        string message =
            settings.Redact($"Cannot {action} on the Kafka broker at {options.Brokers}: {cause.Reason.TrimEnd('.')}.");
        return IsTransient(error) && cause.Code != ErrorCode.Local_Authentication
            ? new BrokerUnavailableException(
                $"{message} It is unreachable: check that it runs, its address, and any SASL or TLS settings.")
            : new EngineException(message);
    }

    /// <summary>A fatal error ends a client, and the next try has a new one.</summary>
    private static bool IsTransient(Error error) => error.IsFatal || error.Code
        is ErrorCode.Local_TimedOut or ErrorCode.Local_MsgTimedOut or ErrorCode.Local_TimedOutQueue or ErrorCode.Local_Transport
        or ErrorCode.Local_AllBrokersDown or ErrorCode.Local_Resolve or ErrorCode.Local_Fatal or ErrorCode.Local_PurgeQueue
        or ErrorCode.Local_PurgeInflight or ErrorCode.Local_WaitCache or ErrorCode.LeaderNotAvailable
        or ErrorCode.NotLeaderForPartition or ErrorCode.RequestTimedOut or ErrorCode.BrokerNotAvailable
        or ErrorCode.ReplicaNotAvailable or ErrorCode.NetworkException or ErrorCode.NotEnoughReplicas
        or ErrorCode.NotEnoughReplicasAfterAppend or ErrorCode.KafkaStorageError or ErrorCode.OffsetNotAvailable
        or ErrorCode.FencedLeaderEpoch or ErrorCode.UnknownLeaderEpoch;

    private Dictionary<string, string> Config(params KeyValuePair<string, string>[] own)
    {
        var config = new Dictionary<string, string>(Defaults);
        foreach (var (key, value) in settings.Values.Concat(Required).Concat(own))
        {
            config[key] = value;
        }

        config["bootstrap.servers"] = options.Brokers;
        config.Remove(ReplicationKey);
        if (BrokerAssigns)
        {
            config.Remove(SessionKey);
            config.Remove(HeartbeatKey);
        }

        return config;
    }

    private int? Number(string key) => (settings.Values.GetValueOrDefault(key) ?? Defaults.GetValueOrDefault(key)) switch
    {
        null => null,
        var text when int.TryParse(text, CultureInfo.InvariantCulture, out int number) && number > 0 => number,
        _ => throw new InputException($"The Kafka setting {key} must be a positive whole number."),
    };

    private T Build<T>(Func<T> build)
    {
        try
        {
            return build();
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException or KafkaException)
        {
            throw new InputException(
                $"The Kafka client refuses its settings: {settings.Redact(error.Message).TrimEnd('.')}. "
                + "They come from the properties "
                + $"file and the {settings.Prefix}* variables, under librdkafka's names.");
        }
    }

    /// <summary>"All brokers are down" follows the error that says why.</summary>
    private void Note(IClient client, Error error) =>
        lastError = error.Code == ErrorCode.Local_AllBrokersDown ? lastError : error;

    private void Log(IClient client, LogMessage line)
    {
        if (line.Facility == "FAIL")
        {
            // A client that is not being polled reports a failed connection only here.
            bool refused = line.Message.Contains("SASL authentication error", StringComparison.Ordinal);
            lastError = new Error(
                refused ? ErrorCode.Local_Authentication : ErrorCode.Local_Transport, line.Message.Split("]: ", 2)[^1]);
        }

        if (settings.Values.ContainsKey("debug"))
        {
            Console.Error.WriteLine(settings.Redact($"{line.Name} {line.Facility} {line.Message}"));
        }
    }
}
