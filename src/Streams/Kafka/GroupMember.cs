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
    private readonly ManualResetEventSlim leaving = new();
    private volatile int[]? assigned;
    private volatile EngineException? refusal;
    private volatile bool joining;
    private bool justAssigned;

    public GroupMember(KafkaClients clients)
    {
        this.clients = clients;
        consumer = clients.Member(builder => builder.SetPartitionsAssignedHandler((_, partitions) =>
        {
            justAssigned = true;
            return partitions.Select(partition => new TopicPartitionOffset(partition, Offset.End));
        }));
        poller = new Thread(Poll) { IsBackground = true, Name = "Kafka consumer group" };
        poller.Start();
    }

    /// <summary>Null until the group has formed. While it rebalances, the work goes on as it was shared before.</summary>
    public int[]? Assigned => refusal is { } error ? throw error : assigned;

    public void Report(TopicPartition partition, long nextOffset) =>
        unreported.AddOrUpdate(partition, nextOffset, (_, earlier) => Math.Max(earlier, nextOffset));

    /// <summary>Leaves the group, so that the others take over at once; but does not wait long for the broker.</summary>
    public void Dispose()
    {
        leaving.Set();
        poller.Join(TimeSpan.FromSeconds(joining && assigned is null ? 0.1 : 3));
    }

    private void Poll()
    {
        // A run that is soon over never joins, and so makes the group rebalance neither as it comes nor as it goes.
        if (!leaving.Wait(clients.Session / 3))
        {
            joining = true;
            Attempt(() => consumer.Subscribe(clients.Options.NameOf(Topic.Detections)));
        }

        while (!leaving.IsSet)
        {
            Attempt(() => consumer.Consume(25));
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

        // The classic protocol takes every partition away before it gives any; the new one takes only those that move.
        if (justAssigned
            || (assigned is not null && !numbers.SequenceEqual(assigned) && (numbers.Length > 0 || clients.BrokerAssigns)))
        {
            (assigned, justAssigned) = (numbers, false);
            consumer.Pause(partitions);
        }
    }

    /// <summary>Only lag tools read these. Any worker may report any partition, so an offset is never moved back.</summary>
    private void CommitOffsets()
    {
        if (unreported.IsEmpty || (joining && assigned is null))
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

    /// <summary>
    /// librdkafka rejoins by itself after an outage or a rebalance; only a refusal is for the worker to hear of.
    /// </summary>
    private void Attempt(Action action)
    {
        try
        {
            action();
        }
        catch (KafkaException failure)
        {
            if (failure.Error.IsFatal
                || failure.Error.Code is ErrorCode.GroupAuthorizationFailed or ErrorCode.TopicAuthorizationFailed
                or ErrorCode.InvalidSessionTimeout or ErrorCode.InconsistentGroupProtocol or ErrorCode.GroupMaxSizeReached
                or ErrorCode.Local_Fatal)
            {
                refusal = new EngineException(
                    clients.Explain($"join the consumer group {clients.Options.Name}", failure.Error).Message);
            }
        }
    }
}
