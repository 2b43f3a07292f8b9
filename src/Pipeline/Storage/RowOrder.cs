using System.Numerics;
using Gaia.Xm.Core;

namespace Gaia.Xm.Pipeline;

/// <summary>A stable order of rows by a 32-bit key, found by radix sort without moving the rows.</summary>
internal sealed class RowOrder : IDisposable
{
    private const int MostDigitBits = 11;

    // Each entry is a key in the high half and a row's index in the low half.
    private PooledList<ulong> entries = new(), spare = new();

    public int Count => entries.Count;

    public int RowAt(int place) => (int)entries[place];

    public int KeyAt(int place) => (int)(entries[place] >> 32);

    /// <summary>The place after the run of equal keys that starts here.</summary>
    public int EndOfRun(int place)
    {
        var sorted = entries.Span;
        ulong limit = sorted[place] | uint.MaxValue;
        while (++place < sorted.Length && sorted[place] <= limit)
        {
        }

        return place;
    }

    public void Gather<T>(ReadOnlySpan<T> rows, int start, Span<T> into)
    {
        var places = entries.Span.Slice(start, into.Length);
        for (int i = 0; i < places.Length; i++)
        {
            into[i] = rows[(int)places[i]];
        }
    }

    /// <summary>Replaces a list's content with the rows of one key, if they come next, and gives the place after them.</summary>
    public int TakeRun<T>(ReadOnlySpan<T> rows, int place, int key, PooledList<T> into)
        where T : unmanaged
    {
        int end = place < Count && KeyAt(place) == key ? EndOfRun(place) : place;
        into.Clear();
        Gather(rows, place, into.Resize(end - place));
        return end;
    }

    /// <param name="keys">Not negative.</param>
    public void Sort(ReadOnlySpan<int> keys)
    {
        var sorted = entries.Resize(keys.Length);
        int least = int.MaxValue, greatest = 0, disorder = 0;
        for (int i = 0; i < keys.Length; i++)
        {
            sorted[i] = ((ulong)keys[i] << 32) | (uint)i;
            disorder |= keys[i] - greatest;
            (least, greatest) = (Math.Min(least, keys[i]), Math.Max(greatest, keys[i]));
        }

        if (disorder >= 0)
        {
            return;
        }

        if (keys.Length < 256)
        {
            sorted.Sort();
            return;
        }

        int bits = BitOperations.Log2((uint)(greatest - least)) + 1, passes = (bits + MostDigitBits - 1) / MostDigitBits;
        int digitBits = (bits + passes - 1) / passes;
        for (int pass = 0; pass < passes; pass++)
        {
            Deal(entries.Span, spare.Resize(keys.Length), (ulong)least << 32, 32 + pass * digitBits, (1 << digitBits) - 1);
            (entries, spare) = (spare, entries);
        }
    }

    public void Dispose()
    {
        entries.Dispose();
        spare.Dispose();
    }

    /// <summary>Neighbouring rows mostly share a digit, so its counter is kept in a register until the digit changes.</summary>
    private static void Deal(ReadOnlySpan<ulong> from, Span<ulong> to, ulong origin, int shift, int mask)
    {
        Span<int> starts = stackalloc int[mask + 1];
        int held = 0, counter = 0;
        foreach (ulong entry in from)
        {
            if (((int)((entry - origin) >> shift) & mask) is var digit && digit != held)
            {
                starts[held] = counter;
                counter = starts[held = digit];
            }

            counter++;
        }

        starts[held] = counter;
        for (int digit = 0, total = 0; digit < starts.Length; digit++)
        {
            (starts[digit], total) = (total, total + starts[digit]);
        }

        counter = starts[held];
        foreach (ulong entry in from)
        {
            if (((int)((entry - origin) >> shift) & mask) is var digit && digit != held)
            {
                starts[held] = counter;
                counter = starts[held = digit];
            }

            to[counter++] = entry;
        }
    }
}
