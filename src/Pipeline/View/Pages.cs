using System.Runtime.InteropServices;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

internal delegate int PositionOf<T>(in T row);

/// <summary>
/// The rows of one cell in a worker's store, cut into pages along the HEALPix curve, so that those near a place can be read and
/// changed without the rest. Position 0 has a page to itself. One thread uses it, for one cell at a time.
/// </summary>
internal sealed class Pages<T>(KeyedStore store, long table, Layout<T> layout, PositionOf<T> positionOf) : IDisposable
    where T : unmanaged
{
    /// <summary>A page is cut at about so many rows, once it has twice as many. The rows of one position stay together.</summary>
    private const int PageRows = 96;

    private readonly Dictionary<int, Range> loaded = [];
    private readonly PooledList<byte> bytes = new();
    private readonly PooledList<int> positions = new();
    private readonly PooledList<T> page = new(), sorted = new();
    private readonly RowOrder order = new();
    private int cell;

    /// <summary>The first position and the number of each page, by position. It is stored with the cell's stamp.</summary>
    public PooledList<(int First, int Number)> Directory { get; } = new();

    /// <summary>Those of the pages that have been loaded.</summary>
    public PooledList<T> Rows { get; } = new();

    /// <summary>Turns to a cell, whose <see cref="Directory"/> the caller then fills.</summary>
    public void Enter(int next)
    {
        cell = next;
        loaded.Clear();
        Rows.Clear();
        Directory.Clear();
    }

    /// <summary>The place in the directory of the page that holds a position; −1 if there is none.</summary>
    public int PageOf(int position) => ~Directory.Span.BinarySearch((position, int.MaxValue)) - 1;

    /// <summary>Gives the page's place in <see cref="Rows"/>.</summary>
    public Range Load(int index)
    {
        if (index < 0)
        {
            return default;
        }

        if (!loaded.TryGetValue(Directory[index].Number, out var range))
        {
            int start = Rows.Count;
            if (!store.Read(KeyOf(Directory[index].Number), bytes))
            {
                throw new StoreDamagedException($"The store lacks a page of cell {cell}.");
            }

            new AvroReader(bytes, "a page of the store").AddRows(layout, Rows);
            loaded[Directory[index].Number] = range = start..Rows.Count;
        }

        return range;
    }

    /// <summary>Makes these the cell's rows, less those of negative position.</summary>
    public void WriteAll(ReadOnlySpan<T> rows) => Cut(rows, -1);

    /// <summary>Takes out of their pages the rows that a test picks, and adds those of the changes that another picks.</summary>
    public void Amend(ReadOnlySpan<T> changes, RowTest<T> isReplaced, RowTest<T> isGiven)
    {
        var byPage = new SortedDictionary<int, List<T>>();
        foreach (ref readonly var row in changes)
        {
            if (positionOf(row) is >= 0 and var position)
            {
                // From the last page to the first, since cutting one moves those after it.
                int key = -PageOf(position);
                (byPage.TryGetValue(key, out var given) ? given : byPage[key] = []).AddRange(isGiven(row) ? [row] : []);
            }
        }

        foreach (var (key, given) in byPage)
        {
            var range = Load(-key);
            page.Clear();
            page.Add(Rows.Span[range]);
            page.RemoveFrom(0, isReplaced);
            page.Add(CollectionsMarshal.AsSpan(given));
            if (key <= 0 && page.Count < 2 * PageRows)
            {
                Write(Directory[-key].Number, page.Span);
            }
            else
            {
                Cut(page.Span, -key);
            }
        }
    }

    public void Dispose() => Disposal.DisposeAll(bytes, positions, page, sorted, order, Directory, Rows);

    private StoreKey KeyOf(int number) => new(table, ((long)cell << 32) + number);

    /// <summary>Writes rows as the pages that take the place of one; or of none, at the start.</summary>
    private void Cut(ReadOnlySpan<T> rows, int replaced)
    {
        var keys = positions.Resize(rows.Length);
        for (int i = 0; i < keys.Length; i++)
        {
            keys[i] = positionOf(rows[i]) + 1;
        }

        order.Sort(keys);
        int start = order.Count > 0 && order.KeyAt(0) == 0 ? order.EndOfRun(0) : 0;
        for (int index = Math.Max(replaced, 0), end = start; start < order.Count; start = end, index++)
        {
            int first = order.KeyAt(start) - 1;
            do
            {
                end = order.EndOfRun(end);
            }
            while (end < order.Count && first > 0 && (end - start < PageRows || order.Count - end < PageRows / 2));

            if (index != replaced)
            {
                Directory.Add(default((int, int)));
                Directory.Span[index..^1].CopyTo(Directory.Span[(index + 1)..]);
                Directory[index] = (first, Directory.Count - 1);
            }

            order.Gather(rows, start, sorted.Resize(end - start));
            Write(Directory[index].Number, sorted.Span);
        }
    }

    private void Write(int number, ReadOnlySpan<T> rows)
    {
        bytes.Clear();
        new AvroWriter(bytes).Rows("rows", layout, rows, "");
        store.Write(KeyOf(number), bytes.Span);
    }
}
