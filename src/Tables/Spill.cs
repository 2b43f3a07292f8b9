using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Gaia.Xm.Core;
using Microsoft.Win32.SafeHandles;

namespace Gaia.Xm.Tables;

/// <summary>
/// Brings together the rows that share a 64-bit key, in bounded memory: rows are dealt into buckets by the key's hash, and
/// full buckets go to a temporary file that leaves nothing behind. Add on one thread; then read buckets on any.
/// </summary>
public sealed class Spill<T>(string folder) : IDisposable
    where T : unmanaged
{
    public const int Buckets = 1024;

    /// <summary>Just under 32 kB: with a power of two, the buckets' ends would compete for the same cache lines.</summary>
    private static readonly int BlockRows = (32_768 - 64) / Unsafe.SizeOf<T>();

    private readonly int[] filled = new int[Buckets];
    private readonly List<long>?[] blocks = new List<long>[Buckets];
    private PooledList<T> open = new();
    private FileStream? file;
    private SafeFileHandle? handle;
    private long fileLength;
    private int rowsPerBucket;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(long key, in T row) => AddTo(Spill.BucketOf(key), row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTo(int bucket, in T row)
    {
        if (filled[bucket] == rowsPerBucket)
        {
            MakeRoom(bucket);
        }

        open[bucket * rowsPerBucket + filled[bucket]++] = row;
    }

    /// <summary>Replaces the list's content with a bucket's rows, in the order in which they were added.</summary>
    public void Read(int bucket, PooledList<T> rows)
    {
        rows.Clear();
        foreach (long offset in blocks[bucket] ?? [])
        {
            var bytes = MemoryMarshal.AsBytes(rows.Extend(BlockRows));
            if (RandomAccess.Read(handle!, bytes, offset) != bytes.Length)
            {
                throw new IOException($"A temporary file in {folder} was cut short.");
            }
        }

        rows.Add(Held(bucket));
    }

    /// <summary>A copy of a bucket's rows.</summary>
    public T[] Rows(int bucket)
    {
        using var rows = new PooledList<T>();
        Read(bucket, rows);
        return rows.Span.ToArray();
    }

    public void Dispose()
    {
        open.Dispose();
        file?.Dispose();
    }

    private Span<T> Held(int bucket) => open.Span.Slice(bucket * rowsPerBucket, filled[bucket]);

    private void MakeRoom(int bucket)
    {
        if (rowsPerBucket < BlockRows)
        {
            Widen(Math.Min(BlockRows, Math.Max(15, 15 * rowsPerBucket)));
            return;
        }

        handle ??= (file = TemporaryFile.Create(folder)).SafeFileHandle;
        var bytes = MemoryMarshal.AsBytes(Held(bucket));
        RandomAccess.Write(handle, bytes, fileLength);
        (blocks[bucket] ??= []).Add(fileLength);
        fileLength += bytes.Length;
        filled[bucket] = 0;
    }

    private void Widen(int rows)
    {
        var wider = new PooledList<T>();
        wider.Resize(Buckets * rows);
        for (int bucket = 0; bucket < Buckets; bucket++)
        {
            Held(bucket).CopyTo(wider.Span[(bucket * rows)..]);
        }

        open.Dispose();
        (open, rowsPerBucket) = (wider, rows);
    }
}

public static class Spill
{
    public static int BucketOf(long key) => (int)(Hashing.Mix(key) >> 54);
}
