using System.Diagnostics;
using Confluent.Kafka;
using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>Reads stretches of partitions, outside the consumer group. For one thread at a time.</summary>
internal sealed class Fetcher(KafkaClients clients) : IDisposable
{
    private readonly IConsumer<string?, byte[]?> consumer = clients.Consumer();
    private readonly HashSet<string> knownTopics = [];

    public WatermarkOffsets Extent(TopicPartition partition) =>
        clients.Ask($"find the end of {partition.Topic}", limit => consumer.QueryWatermarkOffsets(partition, limit));

    /// <summary>The messages from an offset to the partition's end; none if the partition does not reach the offset.</summary>
    public IEnumerable<ConsumeResult<string?, byte[]?>> From(TopicPartition partition, long offset)
    {
        if (!knownTopics.Contains(partition.Topic))
        {
            // Asked outright, the client finds a topic's leaders at once; left alone, it looks only once a second.
            Extent(partition);
            knownTopics.Add(partition.Topic);
        }

        consumer.Assign(new TopicPartitionOffset(partition, offset));
        try
        {
            while (Next(partition, offset) is { IsPartitionEOF: false } message)
            {
                offset = message.Offset + 1;
                yield return message;
            }
        }
        finally
        {
            consumer.Unassign();
        }
    }

    /// <summary>Says why a record is not where it was written.</summary>
    public RecordGoneException Gone(TopicPartition partition, long offset)
    {
        var extent = Extent(partition);
        string cause = offset < extent.Low
            ? $"has expired: the partition now starts at {extent.Low.Value}. Its retention.ms and retention.bytes must be -1"
            : offset >= extent.High
                ? $"is lost: the partition ends at offset {extent.High.Value}, so the topic was deleted or cut back"
                : "is gone: it was compacted away, or the topic was deleted and made again";
        return new RecordGoneException(
            $"The record at {Place(partition, offset)} {cause}. If it is still needed, ingest the files into a new workspace.");
    }

    public void Dispose() => consumer.Dispose();

    private static string Place(TopicPartition partition, long offset) =>
        $"topic {partition.Topic}, partition {partition.Partition.Value}, offset {offset}";

    private ConsumeResult<string?, byte[]?>? Next(TopicPartition partition, long offset)
    {
        Error error = ErrorCode.Local_TimedOut;
        for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start) < clients.Patience;)
        {
            try
            {
                if (consumer.Consume(100) is { } message)
                {
                    return message;
                }
            }
            catch (KafkaException failure) when (failure.Error.Code is ErrorCode.Local_AutoOffsetReset or ErrorCode.OffsetOutOfRange)
            {
                return null;
            }
            catch (KafkaException failure) when (failure.Error.Code is ErrorCode.Local_BadMsg or ErrorCode.Local_BadCompression)
            {
                throw new EngineException($"The record at {Place(partition, offset)} is damaged: {failure.Error.Reason}.");
            }
            catch (KafkaException failure)
            {
                error = failure.Error;
                break;
            }
        }

        throw clients.Explain($"read {Place(partition, offset)}", error);
    }
}
