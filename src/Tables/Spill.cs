using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Gaia.Xm.Core;
using Microsoft.Win32.SafeHandles;

namespace Gaia.Xm.Tables;

/// <summary>
/// Brings together the rows that share a 64-bit key, in bounded memory: rows are dealt into buckets by the key's hash, and
/// full buckets go to a temporary file that leaves nothing behind. Add on one thread; then read buckets on any.
/// </summary>
internal sealed class Spill<T>(string folder) : IDisposable
    where T : unmanaged
{
    public const int Buckets = 1024;

    private static readonly int BlockRows = 32_768 / Unsafe.SizeOf<T>();
    private readonly T[]?[] open = new T[Buckets][];
    private readonly int[] filled = new int[Buckets];
    private readonly List<long>?[] blocks = new List<long>[Buckets];
    private SafeFileHandle? file;
    private long fileLength;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(long key, in T row)
    {
        int bucket = (int)(Hashing.Mix(key) >> 54);
        var rows = open[bucket];
        if (rows is null || filled[bucket] == rows.Length)
        {
            rows = MakeRoom(bucket);
        }

        rows[filled[bucket]++] = row;
    }

    /// <summary>Replaces the list's content with a bucket's rows, in the order in which they were added.</summary>
    public void Read(int bucket, PooledList<T> rows)
    {
        rows.Clear();
        foreach (long offset in blocks[bucket] ?? [])
        {
            var bytes = MemoryMarshal.AsBytes(rows.Extend(BlockRows));
            if (RandomAccess.Read(file!, bytes, offset) != bytes.Length)
            {
                throw new IOException($"A temporary file in {folder} was cut short.");
            }
        }

        rows.Add(open[bucket].AsSpan(0, filled[bucket]));
    }

    public void Dispose() => file?.Dispose();

    private T[] MakeRoom(int bucket)
    {
        ref var rows = ref open[bucket];
        if (filled[bucket] < BlockRows)
        {
            Array.Resize(ref rows, Math.Min(BlockRows, Math.Max(32, 8 * filled[bucket])));
            return rows;
        }

        file ??= CreateFile();
        var bytes = MemoryMarshal.AsBytes(rows.AsSpan());
        RandomAccess.Write(file, bytes, fileLength);
        (blocks[bucket] ??= []).Add(fileLength);
        fileLength += bytes.Length;
        filled[bucket] = 0;
        return rows!;
    }

    private SafeFileHandle CreateFile()
    {
        string path = Path.Combine(folder, $".gaia-xm-{Guid.NewGuid():N}.tmp");
        var handle = File.OpenHandle(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete);
        File.Delete(path); // The open handle keeps it alive, so even a killed process leaves no file.
        return handle;
    }
}
