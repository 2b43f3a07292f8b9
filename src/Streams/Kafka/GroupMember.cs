using System.Collections.Concurrent;
using Confluent.Kafka;
using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>
/// This worker's place in the consumer group. It polls on a thread of its own, so no task is long enough to evict it, and
/// with its partitions paused: they say which share of the work is ours, and the records are read by address.
/// </summary>
internal sealed class GroupMember : IDisposable
{
    private readonly KafkaClients clients;
    private readonly IConsumer<string?, byte[]?> consumer;
    private readonly Thread poller;
    private readonly ConcurrentDictionary<TopicPartition, long> unreported = [];
    private volatile int[] assigned = [];
    private volatile EngineException? refusal;
    private volatile bool leaving;

    public GroupMember(KafkaClients clients)
    {
        this.clients = clients;
        consumer = clients.Consumer(builder => builder.SetPartitionsAssignedHandler(
            (_, partitions) => partitions.Select(partition => new TopicPartitionOffset(partition, Offset.End))));
        consumer.Subscribe(clients.Options.NameOf(Topic.Detections));
        poller = new Thread(Poll) { IsBackground = true, Name = "Kafka consumer group" };
        poller.Start();
    }

    /// <summary>Empty until the group has formed, and while it rebalances.</summary>
    public IReadOnlyCollection<int> Assigned => refusal is { } error ? throw error : assigned;

    public void Report(TopicPartition partition, long nextOffset) =>
        unreported.AddOrUpdate(partition, nextOffset, (_, earlier) => Math.Max(earlier, nextOffset));

    /// <summary>Leaves the group, so that the others take over at once; but does not wait long for a broker that is down.</summary>
    public void Dispose()
    {
        leaving = true;
        poller.Join(TimeSpan.FromSeconds(3));
    }

    private void Poll()
    {
        while (!leaving)
        {
            Attempt(() => consumer.Consume(50));
            Attempt(TakeAssignment);
            Attempt(CommitOffsets);
        }

        Attempt(CommitOffsets);
        Attempt(consumer.Close);
        consumer.Dispose();
    }

    private void TakeAssignment()
    {
        var partitions = consumer.Assignment;
        int[] numbers = [.. partitions.Select(partition => partition.Partition.Value).Order()];
        if (!numbers.SequenceEqual(assigned))
        {
            assigned = numbers;
            consumer.Pause(partitions);
        }
    }

    /// <summary>Only lag tools read these. Any worker may report any partition, so an offset is never moved back.</summary>
    private void CommitOffsets()
    {
        if (unreported.IsEmpty || assigned.Length == 0)
        {
            return;
        }

        var offsets = new Dictionary<TopicPartition, long>(unreported.ToArray());
        var ahead = consumer.Committed(offsets.Keys, TimeSpan.FromSeconds(1))
            .Where(known => known.Offset.Value < offsets[known.TopicPartition])
            .Select(known => new TopicPartitionOffset(known.TopicPartition, offsets[known.TopicPartition])).ToList();
        if (ahead.Count > 0)
        {
            consumer.Commit(ahead);
        }

        foreach (var offset in offsets)
        {
            unreported.TryRemove(offset);
        }
    }

    /// <summary>librdkafka rejoins by itself after an outage or a rebalance; only a refusal is for the worker to hear of.</summary>
    private void Attempt(Action action)
    {
        try
        {
            action();
        }
        catch (KafkaException failure)
        {
            if (failure.Error.IsFatal || failure.Error.Code is ErrorCode.GroupAuthorizationFailed or ErrorCode.TopicAuthorizationFailed
                or ErrorCode.InvalidSessionTimeout or ErrorCode.InconsistentGroupProtocol or ErrorCode.GroupMaxSizeReached)
            {
                string joining = $"join the consumer group {clients.Options.Name}";
                refusal = new EngineException(clients.Explain(joining, failure.Error).Message);
            }
        }
    }
}
