using System.Numerics;
using System.Runtime.CompilerServices;

namespace Gaia.Xm.Core;

/// <summary>A reusable hash table from 64-bit keys to indices, for hot loops where a Dictionary costs too much.</summary>
[Experimental("GaiaXmInternal")]
public sealed class KeyIndex : IDisposable
{
    public const int Absent = -1;

    private readonly PooledList<(long Key, int Index)> slots = new();
    private int mask, shift, count;

    /// <summary>Empties the table. It grows as needed, so <paramref name="expected"/> is only a hint.</summary>
    public void Reset(int expected)
    {
        int size = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(16, 2 * expected + 2));
        slots.Reset(size, (0, Absent));
        (mask, shift, count) = (size - 1, 64 - BitOperations.Log2((uint)size), 0);
    }

    /// <summary>
    /// The key's index. For a new key it is <see cref="Absent"/>, and the caller must set it before the next call.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref int Entry(long key)
    {
        if (2 * count > mask)
        {
            Grow();
        }

        ref var slot = ref SlotOf(key);
        if (slot.Index == Absent)
        {
            slot.Key = key;
            count++;
        }

        return ref slot.Index;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(long key) => SlotOf(key).Index;

    public void Dispose() => slots.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref (long Key, int Index) SlotOf(long key)
    {
        int at = (int)(((ulong)(key ^ (key >>> 29)) * 0xBF58476D1CE4E5B9) >> shift);
        while (slots[at].Index != Absent && slots[at].Key != key)
        {
            at = (at + 1) & mask;
        }

        return ref slots[at];
    }

    private void Grow()
    {
        using var old = new PooledList<(long Key, int Index)>();
        old.Add(slots.Span);
        Reset(2 * count);
        foreach (var (key, index) in old.Span)
        {
            if (index != Absent)
            {
                Entry(key) = index;
            }
        }
    }
}
