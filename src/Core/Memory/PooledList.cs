using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Gaia.Xm.Core;

[Experimental("GaiaXmInternal")]
public delegate bool RowTest<T>(in T row);

/// <summary>
/// A growable list in pooled memory. Disposing it gives the memory back and leaves it empty, ready for reuse. One that is never
/// disposed leaves its memory to the garbage collector.
/// </summary>
[Experimental("GaiaXmInternal")]
public sealed class PooledList<T> : IDisposable
    where T : unmanaged
{
    private long[] block = [];
    private int capacity;

    public PooledList(int capacity = 0)
    {
        if (capacity > 0)
        {
            Grow(capacity);
        }
    }

    public int Count { get; private set; }

    public Span<T> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref First, Count);
    }

    private ref T First => ref Unsafe.As<long, T>(ref MemoryMarshal.GetArrayDataReference(block));

    public ref T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Span[index];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in T item)
    {
        if (Count == capacity)
        {
            // The item may lie in the block that growing gives back.
            AddGrowing(item);
            return;
        }

        Unsafe.Add(ref First, Count++) = item;
    }

    public void Add(ReadOnlySpan<T> more) => more.CopyTo(Extend(more.Length));

    /// <summary>Lengthens the list, and gives the new items, which hold anything.</summary>
    public Span<T> Extend(int count) => Resize(Count + count)[^count..];

    /// <summary>Sets the length, and gives the whole list. Items beyond the old length hold anything.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Resize(int count)
    {
        if ((uint)count > (uint)capacity)
        {
            Grow(count);
        }

        Count = count;
        return Span;
    }

    /// <summary>Makes the list so many copies of one value.</summary>
    public Span<T> Reset(int count, T value)
    {
        Count = 0;
        Resize(count).Fill(value);
        return Span;
    }

    /// <summary>Removes the items, from a place on, that a test picks, keeping the order of the rest.</summary>
    public void RemoveFrom(int start, RowTest<T> unwanted)
    {
        int kept = start;
        for (int i = start; i < Count; i++)
        {
            if (!unwanted(this[i]))
            {
                this[kept++] = this[i];
            }
        }

        Count = kept;
    }

    public void Clear() => Count = 0;

    public void Dispose()
    {
        Replace([]);
        Count = 0;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddGrowing(T item) => Extend(1)[0] = item;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Grow(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        long[] larger = BlockPool.Rent((long)count * Unsafe.SizeOf<T>());
        Array.Copy(block, larger, ((long)Count * Unsafe.SizeOf<T>() + sizeof(long) - 1) / sizeof(long));
        Replace(larger);
    }

    private void Replace(long[] other)
    {
        if (block.Length > 0)
        {
            BlockPool.Return(block);
        }

        (block, capacity) = (other, (int)Math.Min(int.MaxValue, other.LongLength * sizeof(long) / Unsafe.SizeOf<T>()));
    }
}
