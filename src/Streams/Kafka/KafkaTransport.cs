using System.Collections.Concurrent;
using Confluent.Kafka;
using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>The topics on a Kafka cluster, shared by any number of workers.</summary>
public sealed class KafkaTransport : ITransport
{
    /// <summary>On each of our control messages since format 2, so that one is known for ours however damaged it is.</summary>
    private const string OwnHeader = "gaia-xm";

    private readonly KafkaClients clients;
    private readonly int[] partitionsByTopic;
    private readonly TopicPartition control;
    private readonly Outage outage;
    private readonly Sender sender;
    private readonly RecordReader reader;
    private readonly Tail controlTail;

    /// <summary>The records appended since a commit was last tried: no control record can name them.</summary>
    private readonly ConcurrentQueue<RecordAddress> uncommitted = [];
    private GroupMember? member;
    private Newcomers? newcomers;
    private long strayMessages;

    /// <summary>Starts at random, so that no two processes, nor a zombie and its successor, make the same message key.</summary>
    private long lastSerial = Random.Shared.NextInt64(1L << 62);

    private KafkaTransport(KafkaClients clients, int[] partitionsByTopic)
    {
        (this.clients, this.partitionsByTopic, control) = (clients, partitionsByTopic, new(clients.Options.ControlTopic, 0));
        outage = new(clients);
        sender = new(clients, outage);
        reader = new(clients, outage);
        controlTail = new(clients, outage, reader, control, next: 0);
    }

    /// <summary>Those of the topic that the consumer group shares out.</summary>
    public int Partitions => partitionsByTopic[(int)Topic.Detections];

    public bool CanPublish => true;

    public long StrayMessages => Volatile.Read(ref strayMessages);

    /// <summary>About the topics' settings, if they were looked at.</summary>
    public IReadOnlyList<string> Warnings { get; private init; } = [];

    /// <param name="create">Creates the topics that are missing, and checks the retention of all.</param>
    /// <param name="writer">Adds the topics that a workspace of format 1 lacks. A reader does without them.</param>
    /// <param name="beforeCreating">Called if the workspace is new. If it throws, no topic is made.</param>
    public static KafkaTransport Open(KafkaOptions options, bool create, bool writer = true, Action? beforeCreating = null)
    {
        if (options.Name.Length is 0 or > 200 || !options.Name.All(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '_' or '-'))
        {
            throw new InputException(
                $"The name '{options.Name}' cannot start a Kafka topic's: use letters, digits, '.', '_' and '-'.");
        }

        string? properties = options.PropertiesFile is { } file ? Path.Combine(options.StateFolder, file) : null;
        var clients = new KafkaClients(options, new ClientSettings(properties, Environment.GetEnvironmentVariables()));
        using var setup = new TopicSetup(clients, clients.Admin);
        return new(clients, setup.Prepare(create, writer, beforeCreating)) { Warnings = [.. setup.Warnings.Distinct()] };
    }

    public IReadOnlyCollection<int> AssignedPartitions()
    {
        member ??= new(clients);
        return (newcomers ??= new(clients, outage, sender, reader, Partitions)).Held(member.Assigned);
    }

    public Task<RecordAddress> Append(Topic topic, int key, ReadOnlySpan<byte> value)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(value.Length, Topics.MaxValueBytes);
        int partition = (int)(Hashing.Mix(key) % (ulong)partitionsByTopic[(int)topic]);
        var address = new RecordAddress(topic, partition, Offset.Unset, value.Length, key, Interlocked.Increment(ref lastSerial));
        byte[] copy = GC.AllocateUninitializedArray<byte>(value.Length);
        value.CopyTo(copy);
        if (member is not null)
        {
            // What a worker writes in one stage, it is likely to read in the next.
            reader.Keep(MessageKey(address), copy);
        }

        uncommitted.Enqueue(address);
        return Placed(address, sender.Send(PartitionOf(address), MessageKey(address), copy));

        static async Task<RecordAddress> Placed(RecordAddress address, Task<long> offset) =>
            address with { Offset = await offset.ConfigureAwait(false) };
    }

    public void Read(RecordAddress address, PooledList<byte> value)
    {
        value.Clear();
        value.Add(reader.Read(PartitionOf(address), address.Offset, MessageKey(address)));
    }

    /// <summary>A data record that failed has no address, so none of these can name it.</summary>
    public void Commit(IReadOnlyList<byte[]> controlRecords)
    {
        uncommitted.Clear();
        sender.Drain();
        foreach (byte[] record in controlRecords)
        {
            // One at a time, so that none is stored without those before it.
            var message = new Message<string?, byte[]?> { Value = record, Headers = new() { { OwnHeader, [] } } };
            controlTail.Wrote(sender.Send(control, key: null, record, message.Headers).GetAwaiter().GetResult(), message);
        }
    }

    public void Publish(IEnumerable<(string Key, byte[] Value)> messages)
    {
        var anywhere = new TopicPartition(clients.Options.ChangesTopic, Partition.Any);
        sender.SendAll(messages.Select(message => (anywhere, message.Key, (byte[]?)message.Value)));
    }

    public bool SeekControl(long count)
    {
        Volatile.Write(ref strayMessages, 0);
        return controlTail.Rewind(count) == 0;
    }

    public IReadOnlyList<(long Offset, byte[] Value)> ReadControl()
    {
        var (messages, next) = controlTail.Read();
        var records = new List<(long, byte[])>(messages.Count);
        foreach (var (offset, message) in messages)
        {
            if (message.Headers?.TryGetLastBytes(OwnHeader, out _) == true || ControlMessage.NamesAKind(message.Value))
            {
                records.Add((offset, message.Value ?? []));
            }
        }

        if (messages.Count > 0)
        {
            Interlocked.Add(ref strayMessages, messages.Count - records.Count);
            member?.Report(control, next);
        }

        return records;
    }

    public void AwaitControl(TimeSpan longest, CancellationToken cancellation) => controlTail.Await(longest, cancellation);

    public void Compact(IEnumerable<RecordAddress> live, IReadOnlyCollection<RecordAddress> dead) =>
        sender.SendAll(
            dead.Concat(TakeUncommitted()).DistinctBy(address => (address.Topic, address.Serial))
                .Select(address => (PartitionOf(address), MessageKey(address), (byte[]?)null)),
            tombstone => member?.Report(tombstone.TopicPartition, tombstone.Offset + 1));

    public void Abandon()
    {
        foreach (var address in TakeUncommitted())
        {
            sender.Send(PartitionOf(address), MessageKey(address), value: null);
        }
    }

    public void ReportProgress(IEnumerable<RecordAddress> done)
    {
        foreach (var address in done)
        {
            member?.Report(PartitionOf(address), address.Offset + 1);
        }
    }

    public void Dispose()
    {
        try
        {
            Abandon();
        }
        catch (EngineException)
        {
            // The records stay, as after a kill; and the failure that matters has been thrown already.
        }

        newcomers?.Dispose();
        member?.Dispose();
        sender.Dispose();
        controlTail.Dispose();
        reader.Dispose();
        outage.Dispose();
    }

    private static string MessageKey(RecordAddress address) =>
        $"{(address.Topic == Topic.Detections ? "window" : "cell")}-{address.Key}/{address.Serial:x}";

    private IEnumerable<RecordAddress> TakeUncommitted()
    {
        while (uncommitted.TryDequeue(out var address))
        {
            yield return address;
        }
    }

    private TopicPartition PartitionOf(RecordAddress address) => new(clients.Options.NameOf(address.Topic), address.Partition);
}
