using System.Diagnostics;
using Confluent.Kafka;
using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>Reads one partition from an offset on, outside the consumer group. For one thread at a time.</summary>
/// <param name="fetchWaitMs">
/// How long the broker holds a fetch that has nothing to return. No request passes it meanwhile.
/// </param>
internal sealed class Fetcher(KafkaClients clients, Outage outage, int fetchWaitMs) : IDisposable
{
    private readonly IConsumer<string?, byte[]?> consumer = clients.Reader(fetchWaitMs);
    private readonly HashSet<string> knownTopics = [];
    private TopicPartition? partition;

    /// <summary>Every offset before this has been given, or holds no message.</summary>
    public long Position { get; private set; }

    public WatermarkOffsets Extent(TopicPartition of) =>
        outage.Guard(
            lost => clients.Ask($"find the end of {of.Topic}", limit => consumer.QueryWatermarkOffsets(of, limit), lost));

    /// <summary>
    /// One request, where <see cref="Extent"/> takes two, and may wait for a delayed acknowledgement between them.
    /// </summary>
    public long End(TopicPartition of) => outage.Guard(lost => clients.Ask(
        $"find the end of {of.Topic}",
        limit => consumer.OffsetsForTimes([new(of, new Timestamp(Offset.End, TimestampType.CreateTime))], limit)[0].Offset.Value,
        lost));

    public void Start(TopicPartition at, long offset)
    {
        if (!knownTopics.Contains(at.Topic))
        {
            // Asked outright, the client finds a topic's leaders at once; left alone, it looks only once a second.
            End(at);
            knownTopics.Add(at.Topic);
        }

        (partition, Position) = (at, offset);
        consumer.Assign(new TopicPartitionOffset(at, offset));
    }

    public void Stop() => consumer.Unassign();

    /// <summary>
    /// The next message; null once the position has reached an end that is known to have been written. A broker that has just
    /// become the leader may say for a while that the partition ends earlier, so that is waited out.
    /// </summary>
    public ConsumeResult<string?, byte[]?>? NextUntil(long end) => outage.Guard(lost =>
    {
        for (long start = Stopwatch.GetTimestamp(); Position < end; lost.ThrowIfCancellationRequested())
        {
            if (Poll(100) is { } message)
            {
                return message;
            }

            if (Stopwatch.GetElapsedTime(start) > clients.Patience)
            {
                throw clients.Explain($"read {Place(partition!, Position)}", ErrorCode.Local_TimedOut);
            }
        }

        return null;
    });

    /// <summary>The next message, if one comes in time.</summary>
    /// <exception cref="RecordGoneException">The partition does not reach the position.</exception>
    public ConsumeResult<string?, byte[]?>? Poll(int waitMs)
    {
        try
        {
            var result = consumer.Consume(waitMs);
            Position = Math.Max(Position, result is null ? 0 : result.Offset.Value + (result.IsPartitionEOF ? 0 : 1));
            return result is { IsPartitionEOF: false } ? result : null;
        }
        catch (KafkaException failure) when (failure.Error.Code is ErrorCode.Local_AutoOffsetReset or ErrorCode.OffsetOutOfRange)
        {
            throw Gone(partition!, Position);
        }
        catch (KafkaException failure) when (failure.Error.Code is ErrorCode.Local_BadMsg or ErrorCode.Local_BadCompression)
        {
            throw new EngineException($"The record at {Place(partition!, Position)} is damaged: {failure.Error.Reason}.");
        }
        catch (KafkaException failure)
        {
            // The client goes on trying by itself.
            return clients.Explain(
                $"read {Place(partition!, Position)}", failure.Error) is not BrokerUnavailableException and var refusal
                ? throw refusal
                : null;
        }
    }

    /// <summary>Says why a record is not where it was written.</summary>
    public RecordGoneException Gone(TopicPartition from, long offset)
    {
        var extent = Extent(from);
        string cause = offset < extent.Low
            ? $"has expired: the partition now starts at {extent.Low.Value}. Its retention.ms and retention.bytes must be -1"
            : offset >= extent.High
                ? $"is lost: the partition ends at offset {extent.High.Value}, so the topic was deleted or cut back"
                : "is gone: it was compacted away, or the topic was deleted and made again";
        return new RecordGoneException(
            $"The record at {Place(from, offset)} {cause}. If it is still needed, restore a dump "
            + "or ingest into a new workspace.");
    }

    public void Dispose() => consumer.Dispose();

    private static string Place(TopicPartition partition, long offset) =>
        $"topic {partition.Topic}, partition {partition.Partition.Value}, offset {offset}";
}
