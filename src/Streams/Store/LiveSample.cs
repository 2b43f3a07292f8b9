using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>
/// Tells how much of a store is live, though a write never looks at what it replaces. A key is in the sample with a chance in
/// proportion to its size, so each stands for the same number of bytes; 100 MB is known to about 5%. Thread-safe.
/// </summary>
internal sealed class LiveSample
{
    private const long BytesPerEntry = 256 << 10;

    private readonly Dictionary<ulong, Entry> entries = [];

    public LiveSample(ReadOnlySpan<Entry> saved)
    {
        foreach (var entry in saved)
        {
            entries[entry.Hash] = entry;
        }
    }

    /// <param name="bytes">What the key now takes in the log; 0 if it is deleted.</param>
    public void Note(StoreKey key, long bytes)
    {
        ulong hash = Hashing.Mix((long)key.Hash);
        lock (entries)
        {
            if ((long)(hash % BytesPerEntry) < bytes)
            {
                entries[hash] = new(hash, key.Table, bytes);
            }
            else
            {
                entries.Remove(hash);
            }
        }
    }

    /// <summary>Each part of a long value counts as a key. Not while keys are being noted.</summary>
    public (long Bytes, long Keys) Estimate(Func<long, bool> isWanted)
    {
        long bytes = 0, keys = 0;
        foreach (var entry in entries.Values)
        {
            long share = isWanted(entry.Table) ? Math.Max(entry.Bytes, BytesPerEntry) : 0;
            bytes += share;
            keys += share / Math.Min(entry.Bytes, StoreLog.PartBytes);
        }

        return (bytes, keys);
    }

    public Entry[] ToArray()
    {
        var all = new Entry[entries.Count];
        entries.Values.CopyTo(all, 0);
        return all;
    }

    public readonly record struct Entry(ulong Hash, long Table, long Bytes);
}
