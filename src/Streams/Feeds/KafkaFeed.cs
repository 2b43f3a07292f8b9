using Confluent.Kafka;
using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>
/// Reads every partition of a topic, and joins no group. A backlog is merged by the messages' times, so that its order does not
/// follow the luck of the fetches.
/// </summary>
public sealed class KafkaFeed(KafkaClients clients, string topic) : IFeed
{
    /// <summary>What may wait, in all partitions together, for its turn in the merge.</summary>
    private const int WaitingBytes = 64 << 20, BytesPerMessage = 128;

    private const long SurveyEveryMs = 5000;

    private static readonly TimeSpan Answer = TimeSpan.FromSeconds(2), Fetch = TimeSpan.FromMilliseconds(200);

    private readonly SortedList<int, Lane> lanes = [];
    private IReadOnlyDictionary<int, long> starts = new Dictionary<int, long>();
    private IConsumer<Ignore, byte[]?>? consumer;
    private IAdminClient? admin;
    private long nextSurvey;

    public string Topic => topic;

    public bool IsAtEnd => lanes.Count > 0 && lanes.Values.All(lane => lane.IsFetched && lane.Waiting.Count == 0);

    public long Lag => lanes.Values.Sum(lane => lane.Waiting.Count + (lane.IsFetched ? 0 : lane.End - lane.Next));

    public void StartAt(IReadOnlyDictionary<int, long> offsets)
    {
        Dispose();
        (starts, admin, consumer, nextSurvey) = (new Dictionary<int, long>(offsets), null, null, 0);
        lanes.Clear();
    }

    public FeedMessage? Next(TimeSpan wait)
    {
        try
        {
            if (Environment.TickCount64 >= nextSurvey)
            {
                Survey();
                nextSurvey = Environment.TickCount64 + SurveyEveryMs;
            }

            while (true)
            {
                bool complete = lanes.Values.All(lane => lane.IsFetched || lane.Waiting.Count > 0);
                if (complete && lanes.Values.MinBy(lane => lane.Waiting.TryPeek(out var head) ? head.UnixMs : long.MaxValue)
                    is { Waiting.Count: > 0 } earliest)
                {
                    return Take(earliest);
                }

                if (!Receive(complete ? wait : Fetch))
                {
                    return null;
                }
            }
        }
        catch (KafkaException failure)
        {
            nextSurvey = 0;
            throw failure.Error.Code is ErrorCode.UnknownTopicOrPart or ErrorCode.Local_UnknownPartition
                or ErrorCode.Local_UnknownTopic
                ? new BrokerUnavailableException(
                    $"The Kafka broker at {clients.Options.Brokers} has no topic '{topic}', or not yet.")
                : clients.Explain($"read the topic '{topic}'", failure.Error);
        }
    }

    public void Dispose()
    {
        admin?.Dispose();
        consumer?.Dispose();
    }

    /// <summary>Finds new partitions, and whether the broker is there at all: a consumer by itself waits in silence.</summary>
    private void Survey()
    {
        consumer ??= clients.FeedConsumer();
        admin ??= new DependentAdminClientBuilder(consumer.Handle).Build();
        var found = admin.GetMetadata(topic, Answer).Topics[0];
        if (found.Error.IsError)
        {
            throw new KafkaException(found.Error);
        }

        foreach (int number in found.Partitions.Select(partition => partition.PartitionId))
        {
            lanes.TryAdd(number, new(new(topic, number)) { Next = starts.GetValueOrDefault(number) });
        }

        foreach (var lane in lanes.Values.Where(lane => !lane.IsAssigned))
        {
            var held = consumer.QueryWatermarkOffsets(lane.Partition, Answer);
            if (lane.Next < held.Low || lane.Next > held.High)
            {
                lane.Add(new(lane.Partition.Partition, held.Low - 1, 0, null));
            }

            consumer.IncrementalAssign([new TopicPartitionOffset(lane.Partition, lane.Next)]);
            (lane.End, lane.IsAssigned) = (held.High, true);
        }
    }

    private bool Receive(TimeSpan wait)
    {
        ConsumeResult<Ignore, byte[]?>? result;
        try
        {
            result = consumer!.Consume(wait);
        }
        catch (ConsumeException gone) when (gone.Error.Code is ErrorCode.Local_AutoOffsetReset or ErrorCode.OffsetOutOfRange)
        {
            var overtaken = lanes[gone.ConsumerRecord.Partition];
            consumer!.IncrementalUnassign([overtaken.Partition]);
            overtaken.IsAssigned = false;
            Survey();
            return true;
        }

        if (result is null)
        {
            return false;
        }

        var lane = lanes[result.Partition];
        if (result.IsPartitionEOF)
        {
            // What lay before the end may have been no message, but the mark of a transaction.
            lane.End = lane.Next;
            return true;
        }

        long time = Math.Min(result.Message.Timestamp.UnixTimestampMs, DateTimeOffset.UtcNow.ToUnixTimeMilliseconds());
        lane.Add(new(result.Partition, result.Offset, time, result.Message.Value ?? []));
        lane.End = consumer.GetWatermarkOffsets(lane.Partition).High;
        if (!lane.IsPaused && lane.Bytes > WaitingBytes / lanes.Count)
        {
            consumer.Pause([lane.Partition]);
            lane.IsPaused = true;
        }

        return true;
    }

    private FeedMessage Take(Lane lane)
    {
        var message = lane.Waiting.Dequeue();
        lane.Bytes -= BytesPerMessage + (message.Value?.Length ?? 0);
        if (lane.IsPaused && lane.Bytes <= WaitingBytes / lanes.Count / 2)
        {
            consumer!.Resume([lane.Partition]);
            lane.IsPaused = false;
        }

        return message;
    }

    /// <summary>One partition: the messages that have been fetched, and the offsets of the next and of its end.</summary>
    private sealed record Lane(TopicPartition Partition)
    {
        public long Next, End = long.MaxValue, Bytes;
        public bool IsAssigned, IsPaused;

        public Queue<FeedMessage> Waiting { get; } = [];

        public bool IsFetched => Next >= End;

        public void Add(FeedMessage message)
        {
            Waiting.Enqueue(message);
            (Next, Bytes) = (message.Offset + 1, Bytes + BytesPerMessage + (message.Value?.Length ?? 0));
        }
    }
}
