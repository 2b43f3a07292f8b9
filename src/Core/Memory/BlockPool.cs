using System.Numerics;
using System.Runtime.InteropServices;

namespace Gaia.Xm.Core;

/// <summary>
/// The memory behind every <see cref="PooledList{T}"/>. Unlike ArrayPool it serves all row types and all threads from one stock,
/// so each stage works in the pages that the last one has already touched: on a virtual machine, a first touch costs more than
/// the work.
/// </summary>
internal static class BlockPool
{
    private const int SmallestClass = 5, HugePageBytes = 2 << 20, AdviseHugePages = 14;

    /// <summary>A block of class c has 2^c words.</summary>
    private static readonly Stack<long[]>[] Idle = [.. Enumerable.Range(0, 31).Select(_ => new Stack<long[]>())];

    /// <summary>What is given back beyond this is left to the garbage collector.</summary>
    private static readonly long MostIdleWords = (128L << 20) / sizeof(long) * (1 + Environment.ProcessorCount);

    private static long idleWords;

    /// <summary>A block of at least so many bytes, which hold anything.</summary>
    public static long[] Rent(long bytes)
    {
        int size = Math.Max(SmallestClass, BitOperations.Log2((ulong)(bytes - 1) / sizeof(long)) + 1);
        if (size >= Idle.Length)
        {
            throw new EngineException($"A list of {bytes} bytes is more than one block of memory can hold.");
        }

        lock (Idle[size])
        {
            if (Idle[size].TryPop(out var block))
            {
                Interlocked.Add(ref idleWords, -block.Length);
                return block;
            }
        }

        return Allocate(1 << size);
    }

    public static void Return(long[] block)
    {
        if (Volatile.Read(ref idleWords) + block.Length <= MostIdleWords)
        {
            Interlocked.Add(ref idleWords, block.Length);
            var stock = Idle[BitOperations.Log2((uint)block.Length)];
            lock (stock)
            {
                stock.Push(block);
            }
        }
    }

    private static long[] Allocate(int words)
    {
        long bytes = (long)words * sizeof(long);
        long[] block = GC.AllocateUninitializedArray<long>(words);
        if (bytes >= 2 * HugePageBytes && OperatingSystem.IsLinux())
        {
            // Only advice: if the kernel declines it, or the collector ever moves so large an array, the block has ordinary
            // pages.
            nint start = Marshal.UnsafeAddrOfPinnedArrayElement(block, 0), aligned = (start + HugePageBytes - 1) & -HugePageBytes;
            _ = Advise(aligned, (nint)(bytes - (aligned - start)) & -HugePageBytes, AdviseHugePages);
        }

        return block;
    }

    [DllImport("libc", EntryPoint = "madvise")]
    private static extern int Advise(nint start, nint length, int advice);
}
