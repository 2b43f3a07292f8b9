using System.Runtime.InteropServices;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Sources by place, in a keyed store. A HEALPix cell's value is its sources while they are few; then it becomes a branch, and they
/// go to the cells within it. So a value is small at any density, and a place is a few reads away. One thread uses it.
/// </summary>
internal sealed class PlaceTree(KeyedStore store, long table) : IDisposable
{
    /// <summary>That of the cell at the top of an identifier. No cell of this order is cut.</summary>
    public const int FinestOrder = 12;

    private const int OrderStep = 2, Children = 1 << (2 * OrderStep), MostRows = 48;

    /// <summary>A branch's value; no run of rows has this length.</summary>
    private static readonly byte[] Branch = [0];

    private readonly PooledList<byte> value = new();

    public static int CellOf(in Source source) => (int)Healpix.CellOf(source.Ra, source.Dec, FinestOrder);

    public SolvedSource? Find(long id, int cell)
    {
        int order = 0;
        while (IsBranch(Coarsen(cell, order), order))
        {
            order += OrderStep;
        }

        return IndexOf(id) is >= 0 and var at ? Rows[at] : null;
    }

    /// <summary>Adds the sources in a cone, in order of place.</summary>
    /// <returns>False, early, if there are more than so many.</returns>
    public bool Find(Cone cone, int most, PooledList<SolvedSource> into)
    {
        return Enumerable.Range(0, 12).All(face => Descend(face, 0));

        bool Descend(int cell, int order)
        {
            if (!cone.MayTouch(cell, order))
            {
                return true;
            }

            if (IsBranch(cell, order))
            {
                return Enumerable.Range(cell * Children, Children).All(child => Descend(child, order + OrderStep));
            }

            int start = into.Count;
            into.Add(Rows);
            into.RemoveFrom(start, (in row) => !cone.Holds(row.Source));
            into.Span[start..].Sort((a, b) => (CellOf(a.Source), a.Source.SourceId).CompareTo((CellOf(b.Source), b.Source.SourceId)));
            return into.Count <= most;
        }
    }

    /// <summary>Puts each edit's row in its cell, in place of one with its identifier that the same value holds.</summary>
    public void Put(Span<Edit> edits, ReadOnlySpan<SolvedSource> rows) => Apply(Sorted(edits), rows, removing: false, order: 0);

    /// <summary>Takes out the source with each edit's identifier, if it lies in the edit's cell.</summary>
    public void Remove(Span<Edit> edits, ReadOnlySpan<SolvedSource> rows) => Apply(Sorted(edits), rows, removing: true, order: 0);

    public void Dispose() => value.Dispose();

    private Span<SolvedSource> Rows => MemoryMarshal.Cast<byte, SolvedSource>(value.Span);

    private static int Coarsen(int cell, int order) => cell >> (2 * (FinestOrder - order));

    private static Span<Edit> Sorted(Span<Edit> edits)
    {
        MemoryMarshal.Cast<Edit, long>(edits).Sort();
        return edits;
    }

    private StoreKey KeyOf(int cell, int order) => new(table, ((long)order << 32) + cell);

    /// <summary>Reads a cell's value.</summary>
    private bool IsBranch(int cell, int order) => store.Read(KeyOf(cell, order), value) && value.Count == Branch.Length;

    private int IndexOf(long id)
    {
        var rows = Rows;
        int at = rows.Length - 1;
        while (at >= 0 && rows[at].Source.SourceId != id)
        {
            at--;
        }

        return at;
    }

    private void Apply(Span<Edit> edits, ReadOnlySpan<SolvedSource> rows, bool removing, int order)
    {
        for (int count; !edits.IsEmpty; edits = edits[count..])
        {
            int cell = Coarsen(edits[0].Cell, order);
            for (count = 1; count < edits.Length && Coarsen(edits[count].Cell, order) == cell;)
            {
                count++;
            }

            if (IsBranch(cell, order))
            {
                Apply(edits[..count], rows, removing, order + OrderStep);
            }
            else if (removing)
            {
                RemoveFromLeaf(edits[..count], rows, KeyOf(cell, order));
            }
            else if (order == FinestOrder || Rows.Length + CountNew(edits[..count], rows) <= MostRows)
            {
                PutInLeaf(edits[..count], rows, KeyOf(cell, order));
            }
            else
            {
                SolvedSource[] held = [.. Rows];
                store.Write(KeyOf(cell, order), Branch);
                Apply(Sorted([.. held.Select((row, i) => new Edit(i, CellOf(row.Source)))]), held, removing, order + OrderStep);
                Apply(edits[..count], rows, removing, order + OrderStep);
            }
        }
    }

    private int CountNew(Span<Edit> edits, ReadOnlySpan<SolvedSource> rows)
    {
        int count = 0;
        for (int i = 0; i < edits.Length && count <= MostRows; i++)
        {
            count += IndexOf(rows[edits[i].Row].Source.SourceId) < 0 ? 1 : 0;
        }

        return count;
    }

    private void PutInLeaf(Span<Edit> edits, ReadOnlySpan<SolvedSource> rows, StoreKey key)
    {
        foreach (ref var edit in edits)
        {
            var row = rows.Slice(edit.Row, 1);
            if (IndexOf(row[0].Source.SourceId) is >= 0 and var at)
            {
                edit.Cell = CellOf(Rows[at].Source) == edit.Cell ? Edit.Stayed : edit.Cell;
                Rows[at] = row[0];
            }
            else
            {
                value.Add(MemoryMarshal.AsBytes(row));
            }
        }

        store.Write(key, value.Span);
    }

    private void RemoveFromLeaf(Span<Edit> edits, ReadOnlySpan<SolvedSource> rows, StoreKey key)
    {
        foreach (var edit in edits)
        {
            if (IndexOf(rows[edit.Row].Source.SourceId) is >= 0 and var at && CellOf(Rows[at].Source) == edit.Cell)
            {
                Rows[at] = Rows[^1];
                value.Resize(MemoryMarshal.AsBytes(Rows[1..]).Length);
                store.Write(key, value.Span);
            }
        }
    }

    /// <summary>A row's index, and a cell of the finest order. Read as one little-endian number, it sorts by the cell.</summary>
    public record struct Edit(int Row, int Cell)
    {
        /// <summary>What <see cref="Put"/> leaves as the cell of a source that was there already.</summary>
        public const int Stayed = -1;
    }
}
