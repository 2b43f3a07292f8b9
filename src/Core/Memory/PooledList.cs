using System.Buffers;
using System.Runtime.CompilerServices;

namespace Gaia.Xm.Core;

internal delegate bool RowTest<T>(in T row);

/// <summary>A growable list on pooled arrays. Disposing it gives the array back and leaves it empty, ready for reuse.</summary>
internal sealed class PooledList<T>(int capacity = 0) : IDisposable
    where T : unmanaged
{
    private T[] items = capacity == 0 ? [] : ArrayPool<T>.Shared.Rent(capacity);

    public int Count { get; private set; }

    public Span<T> Span => items.AsSpan(0, Count);

    public ref T this[int index] => ref items[index];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in T item)
    {
        if (Count == items.Length)
        {
            Grow(Count + 1);
        }

        items[Count++] = item;
    }

    public void Add(ReadOnlySpan<T> more) => more.CopyTo(Extend(more.Length));

    /// <summary>Lengthens the list, and gives the new items, which hold anything.</summary>
    public Span<T> Extend(int count) => Resize(Count + count)[^count..];

    /// <summary>Sets the length, and gives the whole list. Items beyond the old length hold anything.</summary>
    public Span<T> Resize(int count)
    {
        if (count > items.Length)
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
            if (!unwanted(items[i]))
            {
                items[kept++] = items[i];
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
    private void Grow(int count)
    {
        var larger = ArrayPool<T>.Shared.Rent(Math.Max(count, 2 * items.Length));
        Span.CopyTo(larger);
        Replace(larger);
    }

    private void Replace(T[] array)
    {
        if (items.Length > 0)
        {
            ArrayPool<T>.Shared.Return(items);
        }

        items = array;
    }
}
