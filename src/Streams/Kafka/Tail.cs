using Confluent.Kafka;

namespace Gaia.Xm.Streams;

/// <summary>
/// Follows a partition that is never compacted. Gaps, such as others' transactions leave, are passed over. Thread-safe.
/// </summary>
/// <param name="asker">Finds the partition's end, on a connection that no waiting fetch holds up.</param>
internal sealed class Tail(KafkaClients clients, Outage outage, RecordReader asker, TopicPartition partition, long next)
    : IDisposable
{
    /// <summary>Short, since not every broker answers a waiting fetch as soon as a message comes.</summary>
    private const int FetchWaitMs = 10;

    private readonly Lock gate = new();
    private List<(long Offset, Message<string?, byte[]?> Message)> unread = [];
    private Fetcher? fetcher;
    private long rewound = long.MaxValue;

    /// <summary>
    /// The messages not yet given, through the partition's present end at least, and the offset that follows them.
    /// </summary>
    public (List<(long Offset, Message<string?, byte[]?> Message)> Messages, long Next) Read()
    {
        lock (gate)
        {
            long end = asker.With(other => other.End(partition));
            if (end < next)
            {
                // Either the leader is new and behind, or the topic has been cut back: only then does a fetch fail.
                Take(from => from.Poll(10 * FetchWaitMs));
            }

            while (next < end)
            {
                Take(from => from.NextUntil(end));
            }

            (var messages, unread) = (unread, []);
            return (messages, next);
        }
    }

    /// <summary>
    /// Goes back to so many offsets before the end, and gives that offset. Where the partition's start has been deleted, what is
    /// left is tried once before the offsets that are gone.
    /// </summary>
    public long Rewind(long count)
    {
        lock (gate)
        {
            var held = asker.With(other => other.Extent(partition));
            long start = Math.Max(0, held.High - count);
            Dispose();
            unread.Clear();
            return next = rewound = rewound > held.Low ? Math.Max(start, held.Low) : start;
        }
    }

    /// <summary>Saves fetching a message that this process has just written, if none came before it.</summary>
    public void Wrote(long offset, Message<string?, byte[]?> message)
    {
        lock (gate)
        {
            if (offset == next)
            {
                unread.Add((next++, message));
            }
        }
    }

    /// <summary>Returns as soon as there is something to read.</summary>
    public void Await(TimeSpan longest, CancellationToken cancellation)
    {
        for (long end = Environment.TickCount64 + (long)longest.TotalMilliseconds; !cancellation.IsCancellationRequested;)
        {
            lock (gate)
            {
                if (unread.Count > 0 || end - Environment.TickCount64 is not (> 0 and var left))
                {
                    return;
                }

                Take(from => from.Poll((int)Math.Min(left, 50)));
            }
        }
    }

    public void Dispose()
    {
        fetcher?.Dispose();
        fetcher = null;
    }

    private void Take(Func<Fetcher, ConsumeResult<string?, byte[]?>?> fetch)
    {
        try
        {
            if (fetcher is null)
            {
                fetcher = new(clients, outage, FetchWaitMs);
                fetcher.Start(partition, next);
            }

            if (fetch(fetcher) is { } result && result.Offset >= next)
            {
                unread.Add((result.Offset, result.Message));
            }

            next = Math.Max(next, fetcher.Position);
        }
        catch
        {
            Dispose();
            throw;
        }
    }
}
