using Confluent.Kafka;
using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>The topics on a Kafka cluster, shared by any number of workers. Nothing is kept on the worker's disk.</summary>
internal sealed class KafkaTransport : ITransport
{
    private readonly KafkaOptions options;
    private readonly int[] partitionsByTopic;
    private readonly TopicPartition control;
    private readonly Sender sender;
    private readonly RecordReader reader;
    private readonly Fetcher controlFetcher;
    private readonly Lazy<GroupMember> member;
    private readonly Lock readingControl = new();
    private readonly HashSet<long> deletedSerials = [];
    private long nextControlOffset;

    /// <summary>Starts at random, so that no two processes, nor a zombie and its successor, make the same message key.</summary>
    private long lastSerial = Random.Shared.NextInt64(1L << 62);

    private KafkaTransport(KafkaClients clients, int[] partitionsByTopic)
    {
        options = clients.Options;
        this.partitionsByTopic = partitionsByTopic;
        control = new TopicPartition(options.ControlTopic, 0);
        sender = new Sender(clients);
        reader = new RecordReader(clients);
        controlFetcher = new Fetcher(clients);
        member = new Lazy<GroupMember>(() => new GroupMember(clients));
    }

    /// <summary>Those of the topic that the consumer group shares out.</summary>
    public int Partitions => partitionsByTopic[(int)Topic.Detections];

    public bool CanPublish => true;

    /// <param name="create">Creates the topics that are missing, and checks the retention of all.</param>
    /// <param name="writer">Adds the topics that a workspace of format 1 lacks. A reader does without them.</param>
    public static KafkaTransport Open(KafkaOptions options, bool create, bool writer = true)
    {
        if (options.Name.Length is 0 or > 200 || !options.Name.All(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '_' or '-'))
        {
            throw new InputException(
                $"The name '{options.Name}' cannot start a Kafka topic's: use letters, digits, '.', '_' and '-'.");
        }

        string? properties = options.PropertiesFile is { } file ? Path.Combine(options.StateFolder, file) : null;
        var clients = new KafkaClients(options, new ClientSettings(properties, Environment.GetEnvironmentVariables()));
        using var setup = new TopicSetup(clients);
        return new KafkaTransport(clients, setup.Prepare(create, writer));
    }

    public IReadOnlyCollection<int> AssignedPartitions() => member.Value.Assigned;

    public Task<RecordAddress> Append(Topic topic, int key, ReadOnlySpan<byte> value)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(value.Length, Topics.MaxValueBytes);
        int partition = (int)(Hashing.Mix(key) % (ulong)partitionsByTopic[(int)topic]);
        var address = new RecordAddress(topic, partition, Offset.Unset, value.Length, key, Interlocked.Increment(ref lastSerial));
        return Placed(address, sender.Send(PartitionOf(address), MessageKey(address), value.ToArray()));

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
        sender.Drain();
        foreach (byte[] record in controlRecords)
        {
            // One at a time, so that none is stored without those before it.
            sender.Send(control, key: null, record).GetAwaiter().GetResult();
        }
    }

    public void Publish(IEnumerable<(string Key, byte[] Value)> messages)
    {
        const int MostUnacknowledged = 1 << 16;
        var anywhere = new TopicPartition(options.ChangesTopic, Partition.Any);
        var sent = new Queue<Task>();
        foreach (var (key, value) in messages)
        {
            sent.Enqueue(sender.Send(anywhere, key, value));
            if (sent.Count > MostUnacknowledged)
            {
                sent.Dequeue().GetAwaiter().GetResult();
            }
        }

        sender.Drain();
        Task.WhenAll(sent).GetAwaiter().GetResult();
    }

    public IReadOnlyList<(long Offset, byte[] Value)> ReadControl()
    {
        lock (readingControl)
        {
            var records = new List<(long, byte[])>();
            long next = nextControlOffset, end = controlFetcher.Extent(control).High;
            if (next < end)
            {
                foreach (var record in controlFetcher.From(control, next).TakeWhile(record => record.Offset == next))
                {
                    records.Add((next, record.Message.Value ?? []));
                    if (++next == end)
                    {
                        break;
                    }
                }
            }

            if (next != end)
            {
                throw controlFetcher.Gone(control, Math.Min(next, end));
            }

            if (next > nextControlOffset)
            {
                Report(control, next - 1);
            }

            nextControlOffset = next;
            return records;
        }
    }

    public void Compact(IReadOnlyCollection<RecordAddress> live, IReadOnlyCollection<RecordAddress> dead)
    {
        var tombstones = dead.Where(address => address.Topic != Topic.Detections && !deletedSerials.Contains(address.Serial))
            .Select(address => (address, sender.Send(PartitionOf(address), MessageKey(address), value: null))).ToList();
        foreach (var (address, offset) in tombstones)
        {
            Report(PartitionOf(address), offset.GetAwaiter().GetResult());
            deletedSerials.Add(address.Serial);
        }
    }

    public void ReportProgress(IEnumerable<RecordAddress> done)
    {
        foreach (var address in done)
        {
            Report(PartitionOf(address), address.Offset);
        }
    }

    public void Dispose()
    {
        if (member.IsValueCreated)
        {
            member.Value.Dispose();
        }

        sender.Dispose();
        reader.Dispose();
        controlFetcher.Dispose();
    }

    private static string MessageKey(RecordAddress address) =>
        $"{(address.Topic == Topic.Detections ? "window" : "cell")}-{address.Key}/{address.Serial:x}";

    private TopicPartition PartitionOf(RecordAddress address) => new(options.NameOf(address.Topic), address.Partition);

    /// <summary>Only a worker speaks for the group.</summary>
    private void Report(TopicPartition partition, long doneOffset)
    {
        if (member.IsValueCreated)
        {
            member.Value.Report(partition, doneOffset + 1);
        }
    }
}
