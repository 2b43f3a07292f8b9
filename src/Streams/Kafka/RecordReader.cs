using System.Collections.Concurrent;
using Confluent.Kafka;

namespace Gaia.Xm.Streams;

/// <summary>Reads data records by offset. Those that follow one are kept too, being often wanted next. Thread-safe.</summary>
internal sealed class RecordReader(KafkaClients clients, Outage outage) : IDisposable
{
    private const int ReadAheadBytes = 512 << 10;
    private const long CacheBytes = 128 << 20;

    /// <summary>About what a cached record costs beyond its value.</summary>
    private const int EntryBytes = 256;

    private readonly ConcurrentStack<Fetcher> idle = [];
    private readonly SemaphoreSlim connections = new(Math.Clamp(Environment.ProcessorCount, 4, 16));

    /// <summary>By message key, which no two records share. The oldest go first.</summary>
    private readonly ConcurrentDictionary<string, byte[]> cache = [];
    private readonly Queue<string> cachedKeys = [];
    private long cachedBytes;

    public byte[] Read(TopicPartition partition, long offset, string key) =>
        cache.TryGetValue(key, out byte[]? value) ? value : With(fetcher => Fetch(fetcher, partition, offset, key));

    /// <summary>Lends a fetcher that is not reading anything.</summary>
    public T With<T>(Func<Fetcher, T> use)
    {
        connections.Wait();
        Fetcher? fetcher = null;
        try
        {
            return use(fetcher = idle.TryPop(out var taken) ? taken : new Fetcher(clients, outage, fetchWaitMs: 1));
        }
        finally
        {
            if (fetcher is not null)
            {
                idle.Push(fetcher);
            }

            connections.Release();
        }
    }

    /// <summary>False if it is kept already, as those after it then are.</summary>
    public bool Keep(string key, byte[] value)
    {
        lock (cachedKeys)
        {
            if (!cache.TryAdd(key, value))
            {
                return false;
            }

            cachedKeys.Enqueue(key);
            cachedBytes += EntryBytes + value.Length;
            while (cachedBytes > CacheBytes && cache.TryRemove(cachedKeys.Dequeue(), out byte[]? oldest))
            {
                cachedBytes -= EntryBytes + oldest.Length;
            }

            return true;
        }
    }

    public void Dispose()
    {
        while (idle.TryPop(out var fetcher))
        {
            fetcher.Dispose();
        }

        connections.Dispose();
    }

    private byte[] Fetch(Fetcher fetcher, TopicPartition partition, long offset, string key)
    {
        fetcher.Start(partition, offset);
        try
        {
            if (fetcher.NextUntil(offset + 1)?.Message is { Value: { } wanted } first && first.Key == key)
            {
                // Only what has come already is taken: nothing more is waited for.
                Keep(key, wanted);
                for (long bytes = wanted.Length; bytes < ReadAheadBytes && fetcher.Poll(0)?.Message is { } next;)
                {
                    bool known = next is { Key: not null, Value: not null } && !Keep(next.Key, next.Value);
                    bytes += known ? ReadAheadBytes : EntryBytes + (next.Value?.Length ?? 0);
                }

                return wanted;
            }
        }
        finally
        {
            fetcher.Stop();
        }

        throw fetcher.Gone(partition, offset);
    }
}
