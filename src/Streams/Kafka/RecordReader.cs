using System.Collections.Concurrent;
using Confluent.Kafka;

namespace Gaia.Xm.Streams;

/// <summary>Reads data records by offset. Those that follow one are kept too, being often wanted next. Thread-safe.</summary>
internal sealed class RecordReader(KafkaClients clients) : IDisposable
{
    private const int ReadAheadBytes = 256 << 10;
    private const long CacheBytes = 128 << 20;

    /// <summary>About what a cached record costs beyond its value.</summary>
    private const int EntryBytes = 256;

    private readonly ConcurrentBag<Fetcher> idle = [];
    private readonly SemaphoreSlim connections = new(4);

    /// <summary>By message key, which no two records share. The oldest go first.</summary>
    private readonly ConcurrentDictionary<string, byte[]> cache = [];
    private readonly Queue<string> cachedKeys = [];
    private long cachedBytes;

    public byte[] Read(TopicPartition partition, long offset, string key)
    {
        if (cache.TryGetValue(key, out byte[]? value))
        {
            return value;
        }

        connections.Wait();
        Fetcher? fetcher = null;
        try
        {
            fetcher = idle.TryTake(out var taken) ? taken : new Fetcher(clients);
            return Fetch(fetcher, partition, offset, key) ?? throw fetcher.Gone(partition, offset);
        }
        finally
        {
            if (fetcher is not null)
            {
                idle.Add(fetcher);
            }

            connections.Release();
        }
    }

    public void Dispose()
    {
        while (idle.TryTake(out var fetcher))
        {
            fetcher.Dispose();
        }

        connections.Dispose();
    }

    private byte[]? Fetch(Fetcher fetcher, TopicPartition partition, long offset, string key)
    {
        byte[]? wanted = null;
        long bytes = 0;
        foreach (var message in fetcher.From(partition, offset).Select(result => result.Message))
        {
            wanted ??= message.Key == key ? message.Value : null;
            bytes += EntryBytes + (message.Value?.Length ?? 0);
            bool known = message is { Key: not null, Value: not null } && !Keep(message.Key, message.Value);
            if (wanted is null || known || bytes > ReadAheadBytes)
            {
                break;
            }
        }

        return wanted;
    }

    /// <summary>False if it is kept already, as those after it then are.</summary>
    private bool Keep(string key, byte[] value)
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
}
