using System.Runtime.InteropServices;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Sources by place, in a keyed store. A row goes to the value of its base HEALPix cell, and a cell that is full passes all its
/// rows on to the cells within it; so a row outranks one with its identifier further down. Values are small at any density,
/// scattered updates share their writes, and a place is a few reads away. One thread uses it.
/// </summary>
internal sealed class PlaceTree(KeyedStore store, long table) : IDisposable
{
    /// <summary>That of the cell at the top of an identifier. Such a cell is never full.</summary>
    public const int FinestOrder = 12;

    private const int OrderStep = 2, Children = 1 << (2 * OrderStep), MostRows = 128;

    /// <summary>The rows of the cell last read.</summary>
    private readonly PooledList<SolvedSource> held = new();
    private readonly PooledList<byte> value = new();

    public static int CellOf(in Source source) => (int)Healpix.CellOf(source.Ra, source.Dec, FinestOrder);

    public SolvedSource? Find(long id, int cell)
    {
        for (int order = 0; ; order += OrderStep)
        {
            bool hasChildren = Read(Coarsen(cell, order), order);
            if (IndexOf(id) is var at && (at >= 0 || !hasChildren))
            {
                return at >= 0 ? held[at] : null;
            }
        }
    }

    /// <summary>Gives the sources in a cone, by cell and then by identifier.</summary>
    /// <returns>False, early, if there are more than so many.</returns>
    public bool Find(Cone cone, int most, PooledList<SolvedSource> into)
    {
        var outranking = new HashSet<long>();
        if (!Enumerable.Range(0, 12).All(face => Descend(face, 0)))
        {
            return false;
        }

        into.Span.ToArray().Select(row => (CellOf(row.Source), row.Source.SourceId)).ToArray().AsSpan().Sort(into.Span);
        return true;

        bool Descend(int cell, int order)
        {
            if (!cone.MayTouch(cell, order))
            {
                return true;
            }

            bool hasChildren = Read(cell, order);
            foreach (ref var row in held.Span)
            {
                if ((hasChildren ? outranking.Add(row.Source.SourceId) : !outranking.Contains(row.Source.SourceId))
                    && cone.Holds(row.Source))
                {
                    into.Add(row);
                }
            }

            return into.Count <= most
                && Enumerable.Range(cell * Children, hasChildren ? Children : 0).All(child => Descend(child, order + OrderStep));
        }
    }

    /// <summary>Puts each edit's row in its cell. A source that has changed its cell must be removed from the old one.</summary>
    public void Put(Span<Edit> edits, ReadOnlySpan<SolvedSource> rows) => Put(Sorted(edits), rows, 0);

    /// <summary>Takes out the source with each edit's identifier, if it lies in the edit's cell.</summary>
    public void Remove(Span<Edit> edits, ReadOnlySpan<SolvedSource> rows) => Remove(Sorted(edits), rows, 0);

    public void Dispose() => Disposal.DisposeAll(held, value);

    private static int Coarsen(int cell, int order) => cell >> (2 * (FinestOrder - order));

    private static StoreKey KeyOf(long table, int cell, int order) => new(table, ((long)order << 32) + cell);

    private static Span<Edit> Sorted(Span<Edit> edits)
    {
        MemoryMarshal.Cast<Edit, long>(edits).Sort();
        return edits;
    }

    /// <summary>Cuts off the leading edits that share a cell of an order.</summary>
    private static Span<Edit> TakeRun(ref Span<Edit> edits, int order, out int cell)
    {
        cell = Coarsen(edits[0].Cell, order);
        int count = 1;
        while (count < edits.Length && Coarsen(edits[count].Cell, order) == cell)
        {
            count++;
        }

        var run = edits[..count];
        edits = edits[count..];
        return run;
    }

    /// <summary>A cell's value is its rows, and one byte more if it has ever passed any on.</summary>
    private bool Read(int cell, int order)
    {
        store.Read(KeyOf(table, cell, order), value);
        held.Clear();
        held.Add(MemoryMarshal.Cast<byte, SolvedSource>(value.Span));
        return value.Count % 2 == 1;
    }

    private void Write(int cell, int order, bool hasChildren)
    {
        value.Clear();
        value.Add(MemoryMarshal.AsBytes(held.Span));
        value.Extend(hasChildren ? 1 : 0).Clear();
        store.Write(KeyOf(table, cell, order), value.Span);
    }

    private int IndexOf(long id)
    {
        var rows = held.Span;
        int at = rows.Length - 1;
        while (at >= 0 && rows[at].Source.SourceId != id)
        {
            at--;
        }

        return at;
    }

    private void Put(Span<Edit> edits, ReadOnlySpan<SolvedSource> rows, int order)
    {
        while (!edits.IsEmpty)
        {
            var run = TakeRun(ref edits, order, out int cell);
            bool hasChildren = Read(cell, order), fits = order == FinestOrder || run.Length <= MostRows;
            foreach (var edit in fits ? run : [])
            {
                (IndexOf(rows[edit.Row].Source.SourceId) is >= 0 and var at ? ref held[at] : ref held.Extend(1)[0]) =
                    rows[edit.Row];
            }

            if (fits && (order == FinestOrder || held.Count <= MostRows))
            {
                Write(cell, order, hasChildren);
                continue;
            }

            using PooledList<SolvedSource> passed = new();
            using PooledList<Edit> places = new();
            foreach (ref var row in held.Span)
            {
                places.Add(new Edit(passed.Count, CellOf(row.Source)));
                passed.Add(row);
            }

            held.Clear();
            Write(cell, order, hasChildren: true);
            Put(Sorted(places.Span), passed.Span, order + OrderStep);
            Put(fits ? [] : run, rows, order + OrderStep);
        }
    }

    private void Remove(Span<Edit> edits, ReadOnlySpan<SolvedSource> rows, int order)
    {
        while (!edits.IsEmpty)
        {
            var run = TakeRun(ref edits, order, out int cell);
            var (hasChildren, count) = (Read(cell, order), held.Count);
            foreach (var edit in run)
            {
                if (IndexOf(rows[edit.Row].Source.SourceId) is >= 0 and var at && CellOf(held[at].Source) == edit.Cell)
                {
                    held[at] = held.Span[^1];
                    held.Resize(held.Count - 1);
                }
            }

            if (held.Count < count)
            {
                Write(cell, order, hasChildren);
            }

            Remove(hasChildren ? run : [], rows, order + OrderStep);
        }
    }

    /// <summary>A row's index, and a cell of the finest order. Read as one little-endian number, it sorts by the cell.</summary>
    public readonly record struct Edit(int Row, int Cell);
}
