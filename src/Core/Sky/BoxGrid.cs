using System.Numerics;
using System.Runtime.InteropServices;

namespace Gaia.Xm.Core;

/// <summary>Finds the boxes that overlap a box. Cells are hashed, so the field may have any shape and size.</summary>
[Experimental("GaiaXmInternal")]
public sealed class BoxGrid
{
    /// <summary>Up to so many boxes, looking at them all is quicker than filing them.</summary>
    private const int Few = 12;

    /// <summary>A box over more cells than this is not filed, and every search looks at it.</summary>
    private const int MostCells = 256;

    private readonly List<(PlaneBox Box, int Id)> entries = [];
    private readonly List<(int Entry, int Next, int Column, int Row)> links = [];
    private readonly List<int> oversize = [];
    private int[] heads = [], found = new int[Few];
    private double cellsPerArcsec;
    private int mask, filed;

    /// <summary>The boxes that the last search looked at.</summary>
    public int Examined { get; private set; }

    public void Reset(double cellArcsec, int expectedBoxes)
    {
        entries.Clear();
        links.Clear();
        oversize.Clear();
        (cellsPerArcsec, filed) = (1 / cellArcsec, 0);
        mask = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Clamp(2L * expectedBoxes, 64, 1 << 22)) - 1;
    }

    public void Add(int id, in PlaneBox box) => entries.Add((box, id));

    /// <summary>The identifiers of the overlapping boxes, each once; valid until the next search.</summary>
    public ReadOnlySpan<int> Overlapping(in PlaneBox box)
    {
        var all = CollectionsMarshal.AsSpan(entries);
        if (found.Length <= all.Length)
        {
            found = new int[2 * all.Length];
        }

        if (all.Length > Few && CellsOf(box) is var cells && cells.Count < all.Length)
        {
            return Search(box, cells, all);
        }

        int count = 0;
        foreach (ref readonly var entry in all)
        {
            found[count] = entry.Id;
            count += entry.Box.Overlaps(box) ? 1 : 0;
        }

        Examined = all.Length;
        return found.AsSpan(0, count);
    }

    private ReadOnlySpan<int> Search(in PlaneBox box, Cells cells, ReadOnlySpan<(PlaneBox Box, int Id)> all)
    {
        while (filed < all.Length)
        {
            File(filed++);
        }

        int count = 0, examined = oversize.Count;
        foreach (int entry in oversize)
        {
            found[count] = all[entry].Id;
            count += all[entry].Box.Overlaps(box) ? 1 : 0;
        }

        for (int row = cells.Bottom; row <= cells.Top; row++)
        {
            for (int column = cells.Left; column <= cells.Right; column++)
            {
                for (int next = heads[Slot(column, row)]; next >= 0; examined++)
                {
                    var link = links[next];
                    ref readonly var entry = ref all[link.Entry];
                    next = link.Next;

                    // Two boxes may meet in several cells; only the lowest, leftmost of those reports it.
                    if (link.Column == column && link.Row == row && entry.Box.Overlaps(box)
                        && (column == cells.Left || column == Cell(entry.Box.MinX))
                        && (row == cells.Bottom || row == Cell(entry.Box.MinY)))
                    {
                        found[count++] = entry.Id;
                    }
                }
            }
        }

        Examined = examined;
        return found.AsSpan(0, count);
    }

    private void File(int entry)
    {
        if (entry == 0)
        {
            heads = heads.Length > mask ? heads : new int[mask + 1];
            heads.AsSpan(0, mask + 1).Fill(-1);
        }

        var cells = CellsOf(entries[entry].Box);
        if (cells.Count > MostCells)
        {
            oversize.Add(entry);
            return;
        }

        for (int row = cells.Bottom; row <= cells.Top; row++)
        {
            for (int column = cells.Left; column <= cells.Right; column++)
            {
                ref int head = ref heads[Slot(column, row)];
                links.Add((entry, head, column, row));
                head = links.Count - 1;
            }
        }
    }

    private int Slot(int column, int row) => (column + (int)((uint)row * 0x9E3779B1 >> 9)) & mask;

    private int Cell(double arcsec) => (int)Math.Floor(double.MinNative(double.MaxNative(arcsec * cellsPerArcsec, -1e9), 1e9));

    private Cells CellsOf(in PlaneBox box) => new(Cell(box.MinX), Cell(box.MinY), Cell(box.MaxX), Cell(box.MaxY));

    private readonly record struct Cells(int Left, int Bottom, int Right, int Top)
    {
        public long Count => (Right - Left + 1L) * (Top - Bottom + 1L);
    }
}
